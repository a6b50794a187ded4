import pytest

from app.problems.statements import render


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
