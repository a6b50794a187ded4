import pytest

from tests.judge.packages.polygon_packages import loaded

TESTS = {"sum/1.in": "1", "sum/1.out": "1"}


@pytest.mark.parametrize(
    ("names", "chosen"),
    [
        ("sum.pdf", {"en": "sum.pdf"}),
        ("sum.pdf rešenje.pdf solutions/sum.pdf", {"en": "sum.pdf"}),
        ("zadatak.sr.pdf task-en.pdf map.pdf", {"sr": "zadatak.sr.pdf", "en": "task-en.pdf"}),
        ("editorial.pdf", {}),
        ("reτenje.pdf objašnjenje.pdf testovi.pdf rezultati.pdf sum.cpp.pdf sum.pdf", {"en": "sum.pdf"}),
        ("a.pdf b.pdf", {}),
    ],
)
def test_a_pdf_becomes_the_statement_unless_in_doubt(engine, tmp_path, names, chosen):
    problem = loaded(engine, tmp_path, TESTS | {f"sum/{name}": f"%PDF-{name}" for name in names.split()})
    assert {code: path.read_text()[5:] for code, path in problem.pdf_statements.items()} == chosen
    assert all(name in " ".join(map(str, problem.notes)) for name in names.split())


def test_markdown_that_is_too_large_or_a_tools_is_no_statement(engine, tmp_path):
    problem = loaded(engine, tmp_path, TESTS | {"sum/sum.md": "a" * (1 << 20), "sum/venv/lib/usage.md": "a"})
    assert (problem.statements, "sum.md" in str(problem.notes[-1])) == ({}, True)


def test_markdown_brings_its_pictures(engine, tmp_path):
    files = {"sum/sum.md": "Saberi čaše. ![](a.png)".encode("cp1250"), "sum/a.png": "", "sum/README.md": "x"}
    problem = loaded(engine, tmp_path, TESTS | files | {"sum/b.png": ""})
    assert (problem.statements, list(problem.pictures)) == ({"en": "Saberi čaše. ![](a.png)"}, ["a.png"])
