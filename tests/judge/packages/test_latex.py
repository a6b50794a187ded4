import html
import re
import time

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from app.problems.statements import render
from judge.packages.latex import convert

PICTURES = {"map": "map.png", "plan": "plan.pdf"}


def markdown(latex, **files):
    return convert(latex, PICTURES.get, files.get).markdown.rstrip("\n")


def page(latex):
    return render(markdown(latex), "/pictures")


def shown(latex):
    return html.unescape(re.sub(r"<[^>]*>", "", page(latex))).strip()


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        ("one\ntwo\n  \nthree", "one two\n\nthree"),
        (r"one\\[2mm] two\\ [three]", "one\\\ntwo\\\n\\[three\\]"),
        (r"\section*{Limits} a \subsection{More}", "## Limits\n\na\n\n### More"),
        (r"\begin{Input}a\end{Input}\OutputFile b", "## Input\n\na\n\n## Output\n\nb"),
        (r"\emph{a} \textbf{b }c {\bf d} e \t{f--g}", "*a* **b** c **d** e `f--g`"),
        (r"\verb|a%\b| \lstinline{c}", r"`a%\b` `c`"),
        ("``a'' <<b>> c--d \"--- e~f", "“a” «b» c–d — e\xa0f"),
        (r"\v{C}a\v cak, \DJ or\dj e, Malm\"o, na\"{\i}ve", "Čačak, Đorđe, Malmö, naïve"),
        (r"{\bfЖаба}", "**Жаба**"),
        (r"a\footnote{b} c", "a¹ c\n\n¹ b"),
        (r"\href{https://example.org/a%20b#c}{d}", "[d](https://example.org/a%20b#c)"),
        (r"\href{javascript:a}{b}", "b"),
        (r"\illustration{0.3}{map}{A map}", "![](map.png)\n\n*A map*"),
        (r"\includegraphics[width=2cm]{plan}", "[plan.pdf](plan.pdf)"),
        (r"\includegraphics{lost}", r"\[lost\]"),
        (r"\begin{itemize}\item a\item b\end{itemize}", "- a\n- b"),
        (r"\begin{description}\item[a] b\end{description}", "- **a** b"),
        (r"\begin{enumerate}\item a\begin{itemize}\item b\end{itemize}\end{enumerate}", "1. a\n\n   - b"),
        ("\\begin{lstlisting}[language=C]\n a % b\n\\end{lstlisting}", "```\n a % b\n```"),
        (r"$a$$b$ \(c\) $$$d$$$", "$a$$b$ $c$ $d$"),
        (r"a \[b\] c $$d$$ $$$$$$e$$$$$$", "a\n\n$$b$$\n\nc\n\n$$d$$\n\n$$e$$"),
        (r"$\mbox{if $x$ is odd}$", r"${\text{if }x\text{ is odd}}$"),
        ("5$ each\n\nand $x$", "5\\$ each\n\nand $x$"),
        (r"\newcommand{\p}[2][x]{#1_#2}$\p{1}+\p[y]2$", "$x_1+y_2$"),
        (r"$\begin{split}a\end{split}$", r"$\begin{aligned}a\end{aligned}$"),
        (r"\def\w#1{(#1)}\w{\w{a}}", "((a))"),
        (r"\def\l{\le}$a\l{}b$", r"$a\le{}b$"),
        (r"\newenvironment{s}{\begin{itemize}}{\end{itemize}}\begin{s}\item a\end{s}", "- a"),
        (r"\strange[a]{b}{c} \begin{odd}d\end{odd}", "a b c\n\nd"),
        (r"a\vspace*{1cm}\vskip 2.5mm\textcolor{red}{b}", "a b"),
    ],
)
def test_conversion(latex, expected):
    assert re.sub(" +", " ", markdown(latex)) == re.sub(" +", " ", expected)


def test_a_kattis_title_is_plain_text():
    statement = convert(r"\problemname{The \emph{$k$} Caf\'es \& I} Text", PICTURES.get)
    assert (statement.title, statement.markdown) == ("The k Cafés & I", "Text\n")
    assert convert("Text", PICTURES.get).title is None


def test_polygon_notes_follow_the_samples():
    statement = convert(
        r"\begin{problem}{Owls}{in}{out}{1 s}{64 MB} a \Examples"
        r"\begin{example}\exmpfile{1}{1.a}\end{example}\Note b\end{problem}",
        PICTURES.get,
    )
    assert (statement.title, statement.markdown) == ("Owls", "a\n\n---\n\n## Note\n\nb\n")


def test_dashes_do_not_mark_the_samples():
    latex = "---\n\n-{}-{}-\n\\begin{verbatim}\n---\n\\end{verbatim}"
    assert "---" not in markdown(latex).split("\n")
    assert "<code>---\n</code>" in page(latex)


def test_a_table_keeps_every_cell():
    latex = r"""\begin{tabular}{|l|p{2cm}|l|}\hline \multicolumn{2}{c}{a} & b \\ \hline
        $|s|$ & \t{x|y} & c|d \& e \\[1ex] \cline{1-2} f & g & h & i \\ \hline\end{tabular}"""
    assert shown(latex).split() == ["a", "b", "|s|", "x|y", "c|d", "&", "e", "f", "g", "h", "i"]
    assert page(latex).count("<th>") == 4


def test_references_may_precede_their_labels():
    latex = r"""\ref{b}, \eqref{e}\begin{figure}[h]\caption{A}\end{figure}
        \begin{figure}\caption{B}\label{b}\end{figure}\begin{equation}x\label{e}\end{equation}"""
    assert markdown(latex) == "2, (1)\n\n*A*\n\n*(2) B*\n\n$$x \\qquad (1)$$"


@pytest.mark.parametrize("name", ["align", "align*", "eqnarray*", "gather"])
def test_aligned_formulas_are_rendered(name):
    result = page(rf"\begin{{{name}}} a &= b \nonumber \\[2pt] c &= d \\ \end{{{name}}}")
    assert result.count("<mtr>") == 2
    assert "\\" not in result


@pytest.mark.parametrize(
    "latex",
    [
        "a % secret",
        "$a % secret\n$",
        "\\def\\x{a% secret\n}\\x",
        "a\\\\% secret",
        "\\t{a% secret\n}",
        r"a\iffalse secret \ifx b \fi secret \fi",
        r"\iftrue a\else secret\fi",
        r"a\begin{comment}secret\end{comment}",
        r"\newcommand{\hide}[1]{}a\hide{secret}",
        r"\begin{document}a\end{document} secret",
    ],
)
def test_comments_never_appear(latex):
    assert shown(latex) == "a"


def test_files_are_included_once_in_a_cycle():
    assert markdown(r"\input{a}\x\input{lost}", a=r"\def\x{c}a\include{b}", b=r"b\input{a}") == "abc"


@pytest.mark.parametrize(
    "text", ["1. a", "2) a", "- a", "+ a", "# a", "> a", "*a* _b_", "[a](b) ![c](d)", "<b>", "&lt;", "a|b"]
)
def test_text_stays_text(text):
    assert shown(re.sub(r"[#_&]", r"\\\g<0>", text)) == text


@settings(derandomize=True, database=None, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["{%s}", r"\emph{%s}", r"\textbf{%s}", r"\textbf{\emph{%s}}", r"\t{%s}"]),
            st.text("a1 .(*![]|+=;", min_size=1, max_size=3),
        ),
        max_size=6,
    )
)
@example([(r"\emph{%s}", "["), (r"\textbf{%s}", "]")])
@example([("{%s}", "["), (r"\textbf{%s}", "a"), (r"\emph{%s}", "a"), (r"\t{%s}", "["), ("{%s}", "]")])
@example([("{%s}", "[1+1]")])
def test_styles_leave_no_marks_in_the_text(runs):
    latex = "".join(style % text for style, text in runs)
    assert "".join(shown(latex).split()) == "".join("".join(text for _, text in runs).split())


@pytest.mark.parametrize(
    "latex",
    [
        r"\def\a{\a\a}\a",
        r"\def\a#1{#1{#1#1}}\a\a",
        r"\def\a#1{#1#1}" + r"\a{" * 60 + "x" + "}" * 60,
        "{" * 20_000,
        "}" * 20_000,
        r"\emph" * 5000,
        r"\enquote" * 5000,
        r"\emph{" * 5000,
        r"$\text{" * 5000,
        r"\begin{itemize}\item" * 2000,
        r"\begin{tabular}{l}\multicolumn{999999999}{c}{a}&" * 500,
        r"\\[" * 5000,
        r"\iftrue" * 5000,
        "$" * 20_001,
    ],
    ids=lambda latex: latex[:24],
)
def test_hostile_input_is_quick_and_keeps_the_words(latex):
    started = time.process_time()
    result = markdown(f"first {latex}\n\nlast")
    assert time.process_time() - started < 5
    assert len(result) < 1_000_000
    assert "first" in result
    assert "last" in result


FRAGMENTS = r"""{ } [ ] $ $$ \( \) \[ \] \ \\ & # #1 % a 1 * \a \def \let \newcommand \item \verb \url \href
    \' \text \emph \tag \label \ref \caption \footnote \input \multicolumn \illustration \iftrue \else \begin
    \begin{tabular} \end{tabular} \begin{itemize} \begin{align} \begin{problem} \begin{verbatim}""".split()  # noqa: SIM905


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.sampled_from([*FRAGMENTS, " ", "\n\n"]) | st.text(max_size=2), max_size=30))
def test_nothing_raises(fragments):
    markdown("".join(fragments))
