import re
from html import unescape
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.problems.statements import render, render_inline


def test_formulas_tables_and_own_pictures():
    html = render("$a_i \\le 10^6$\n\n| x |\n|---|\n| 1 |\n\n![map](map.svg)", "/pictures")
    assert all(
        part in html for part in ("<msub>", "≤", "<td>1</td>", '<img src="/pictures/map.svg" alt="map">')
    )


@pytest.mark.parametrize(
    ("markdown", "forbidden"),
    [
        ("<script>alert(1)</script>", "<script"),
        ("[x](javascript:alert(1))", "href"),
        ('<a href="javascript:alert(1)">x</a>', "href"),
        ('<a href="data:image/png;base64,AAAA">x</a>', "href"),
        ('<img src="https://example.org/x.png" onerror="alert(1)">', "="),
        ("![x](https://example.org/x.png)", "src"),
        ("![x](../tests/small-01.in)", "src"),
        ("$\\text{<img src=x onerror=alert(1)>}$", "<img"),
        ("$\\href{javascript:alert(1)}{x}$", "href="),
    ],
)
def test_a_statement_runs_nothing_and_loads_nothing_foreign(markdown, forbidden):
    assert forbidden not in render(markdown, "/pictures").replace('<img alt="">', "")


def test_a_broken_formula_is_shown_as_it_was_written():
    assert "<code>\\left( x &lt; y</code>" in render("$\\left( x < y$", "/pictures")


def test_a_link_to_an_attachment_leads_to_the_problems_own_file():
    html = render("[the task](task.pdf) [elsewhere](https://example.org/a)", "/pictures")
    assert ('href="/pictures/task.pdf"' in html, 'href="https://example.org/a"' in html) == (True, True)


def text_of(markdown):
    """What the page says, with each formula in «» or, if on its own line, in ⟦⟧."""
    page = re.sub(r'<math display="block">(.*?)</math>', r"⟦\1⟧", render(markdown, "/pictures"))
    page = re.sub(r"<math.*?>(.*?)</math>", r"«\1»", page)
    return " ".join(unescape(re.sub("<[^>]*>", "", page)).split())


def shape_of(latex):
    """Such as msub(a i), without rows and spaces."""

    def shape(element):
        if element.tag == "mspace":
            return ""
        inside = element.text or " ".join(filter(None, map(shape, element)))
        plain = element.tag in ("math", "mrow", "mstyle", "mi", "mn", "mo", "mtext")
        return inside if plain else f"{element.tag}({inside})"

    page = render(f"$${latex}$$", "/pictures").replace("&nbsp;", "·")
    return shape(fromstring(re.search("<math.*</math>", page)[0]))


@pytest.mark.parametrize(
    ("latex", "shape"),
    [
        (r"\binom{n}{k}^2", "msup(( mfrac(n k) ) 2)"),
        (r"{n \choose k} \frac12", "( mfrac(n k) ) mfrac(1 2)"),
        (r"10^{9} x^12 a_\text{b}", "msup(10 9) msup(x 1) 2 msub(a b)"),
        (r"f'(x) a_i''", "msup(f ′) ( x ) msubsup(a i ′′)"),
        (r"\sum_{i=1}^n \max_j \log_2 \int_0", "munderover(∑ i = 1 n) munder(max j) msub(log 2) msub(∫ 0)"),
        (r"\left\lfloor a \middle| b \right. \lceil \Big\langle", "⌊ a | b ⌈ ⟨"),
        (r"a \bmod b \pmod{m} \operatorname{xor}", "a mod b ( mod m ) x o r"),
        (r"\mathbb{RA1} \mathcal{OL} \mathfrak R", "ℝ 𝔸 𝟙 𝒪 ℒ ℜ"),
        (r"\not= \not\in \not< \not|", "≠ ∉ ≮ ∤"),
        (r"\dots \ldots \cdots \vdots \ddots", "… … ⋯ ⋮ ⋱"),
        (r"\underbrace{a}_n \sqrt[3]x \hat a", "munder(munder(a ⏟) n) mroot(x 3) mover(a ^)"),
        (r"a<b>c \& 50% - К", "a < b > c & 50 % − К"),
        (r"\text{ако је $x$ {<b>}} \texttt{a\_b#}", "ако·је· x · <b> a_b#"),
        (r"\\{1\\}", "{ 1 }"),
        (r"\begin{cases} a & b \\[2pt] c \\ \end{cases}", "{ mtable(mtr(mtd(a) mtd(b)) mtr(mtd(c)))"),
        (r"\begin{bmatrix} a \end{bmatrix}^T", "msup([ mtable(mtr(mtd(a))) ] T)"),
        ("a % remark\n+ b", "a + b"),
    ],
)
def test_a_formula_keeps_its_meaning(latex, shape):
    assert shape_of(latex) == shape


@pytest.mark.parametrize(
    "latex",
    [
        r"\odd{x}",
        r"\mathodd{x}",
        r"\text{\odd}",
        r"\begin{odd}x\end{odd}",
        r"\frac{1}",
        "x^",
        "x^1^2",
        "a}",
        "a&b",
    ],
)
def test_what_is_not_understood_is_shown_as_it_was_written(latex):
    assert text_of(f"${latex}$") == latex
    assert "unknown-formula" in render(f"${latex}$", "/pictures")


@pytest.mark.parametrize(
    ("markdown", "text"),
    [
        ("a\n$$x$$\nb $y$ c", "a ⟦x⟧ b «y» c"),
        ("a $$x$$, b\n$$y$$ c", "a ⟦x,⟧ b ⟦y⟧ c"),
        ("a $$\nx\n+ y\n=\n1. z\n$$ b $w$", "a ⟦x+y=1.z⟧ b «w»"),
        ("- a\n  $$\n  x\n  - y\n  $$\n  b\n- $z$", "a ⟦x−y⟧ b «z»"),
        ("> $$\n> x\n> - y\n> $$", "⟦x−y⟧"),
        ("$$\nx\n\ny\n$$", "⟦xy⟧"),
        ("a $$\n\n# b\n\n$$x$$", "a $$ b ⟦x⟧"),
        ("$$$x$$$ $$$$$$y$$$$$$ $a$$b$", "«x» ⟦y⟧ «a»«b»"),
        ("\\(x\\) \\[y_1\\]\n\\[\nz\n\\]", "«x» ⟦y1⟧ ⟦z⟧"),
        ("\\begin{align*}\na &= b\n\\end{align*}", "⟦a=b⟧"),
        (r"a\[i\] \[$x$\] \$5 \$6 `$x$` \$a \le b\$", "a[i] [«x»] $5 $6 $x$ «a≤b»"),
        (r"5$ and 10$ \(see the picture\) \(ABC\)", "5$ and 10$ (see the picture) «ABC»"),
        ("$5 or $6 for $n$", "$5 or $6 for «n»"),
        ("| $|s|$ | b |\n|---|---|\n| 5$ | $|t|$ |", "«|s|» b 5$ «|t|»"),
        ("```\n$$\n- x\n$$\n```", "$$ - x $$"),
    ],
)
def test_formulas_are_found_and_the_text_around_them_is_kept(markdown, text):
    assert text_of(markdown) == text


@pytest.mark.parametrize("text", ["a<b", "a<b and c>d", "vector<int> set<S> x<i>y", "<q>", "<task_name>"])
def test_angle_brackets_in_text_stay_text(text):
    assert text_of(text) == text


def test_placeholders_stay_text_beside_real_tags():
    assert text_of("<p> <q>\n\n<a> <b> and <b>bold</b>\n\n<b> <s>") == "<p> <q> <a> <b> and bold <b> <s>"


@pytest.mark.parametrize(
    ("markdown", "part"),
    [
        ("x<sub>1</sub> y<SUP>2</SUP>", "x<sub>1</sub> y<sup>2</sup>"),
        (
            '<div style="zoom: 2" onclick="a()">*A* vector<int></div>',
            "<div><em>A</em> vector&lt;int&gt;</div>",
        ),
        ("| a |\n|--:|\n| <pre>*2*<br>3</pre> |", '<td align="right"><pre>*2*<br>3</pre></td>'),
        ("<table>\n\n    <tr><td colspan=2>$x$\n</table>", '<td colspan="2"><span class="glued"><math'),
        (
            "<details><summary>A</summary>\n- b\n</details>",
            "<summary>A</summary><ul>\n<li>b</li>\n</ul>\n</details>",
        ),
        ("<center><img src=./a.png width=90></center>", '<center><img src="/pictures/a.png" width="90">'),
        ("<pre>\n# a\n\n$b$ <int>\n</pre>", "<pre># a\n\n$b$ &lt;int&gt;\n</pre>"),
        ("![](data:image/png;base64,AAAA)", 'src="data:image/png;base64,AAAA"'),
        ("![](plan.pdf)", '<a href="/pictures/plan.pdf"'),
    ],
)
def test_html_is_shown_sanitized(markdown, part):
    assert part in render(markdown, "/pictures")


def test_comments_are_hidden():
    assert text_of("a <!-- secret --> b\n<!--\nsecret\n\n# secret\n-->\nc") == "a b c"


def test_a_groups_description_has_formulas_and_no_paragraph():
    page = render_inline("1. $n \\le 10$ <img src=a.png>")
    assert (page[:3], "<mn>10</mn>" in page, "<p>" in page, "src" in page) == ("1. ", True, False, False)


FRAGMENTS = r"""$ $$ { } ^ _ ' & \\ \( \) \[ \] a 1 | - > < <td> <pre> </pre> <!-- --> \left \right \frac
    \sqrt \text \not \limits \over \color \hline \hspace \begin{array}
    \end{array} \substack \big \tt""".split()  # noqa: SIM905


@pytest.mark.slow
@settings(deadline=None, derandomize=True, max_examples=300)
@given(st.lists(st.sampled_from([*FRAGMENTS, " ", "\n", "\n\n"]) | st.text(max_size=1), max_size=12))
def test_any_text_gives_a_page(fragments):
    text = "".join(fragments)
    assert text_of(f"first\n\n${text}$\n\n{text}").startswith("first")
