"""Polygon's statements outside statement-sections, and statements in PDF on their way in and out."""

import dataclasses
import json

import pytest

from tests.judge.packages.pdf_files import pdf
from tests.judge.packages.polygon_packages import loaded, package
from tests.judge.packages.test_exporting import exported, files_of

PROPERTIES = "statements/english/problem-properties.json"
DOCUMENT = "statements/english/problem.tex"
EXPECTED = "Double $n$.\n\n## Input\n\nA number.\n\n---\n\n## Notes\n\nEasy.\n"


def properties(answer="2\r\n"):
    texts = {"legend": "Double $$$n$$$.", "input": "A number.", "notes": "Easy.", "scoring": None}
    return json.dumps(texts | {"tutorial": "Secret.", "sampleTests": [{"input": "1\r\n", "output": answer}]})


def document(answer="2"):
    return rf"""\begin{{problem}}{{Double}}{{standard input}}{{standard output}}{{1 second}}{{256 megabytes}}
        Double $n$.
        \InputFile
        A number.
        \Example
        \begin{{example}}
        \exmp{{1
        }}{{{answer}
        }}%
        \end{{example}}
        \Note
        Easy.
        \end{{problem}} Secret."""


@pytest.mark.parametrize(
    "files",
    [{PROPERTIES: properties()}, {DOCUMENT: document()}, {PROPERTIES: "[", DOCUMENT: document()}],
    ids=["properties", "document", "damaged properties"],
)
def test_a_statement_without_sections(engine, tmp_path, files):
    problem = loaded(engine, tmp_path, package(files=files))
    assert (problem.statements, problem.groups[0].samples) == ({"en": EXPECTED}, True)


@pytest.mark.parametrize(
    "files", [{PROPERTIES: properties("even")}, {DOCUMENT: document("even")}], ids=["properties", "document"]
)
def test_an_example_that_differs_keeps_the_samples_files_secret(engine, tmp_path, files):
    problem = loaded(engine, tmp_path, package(files=files))
    assert not any(group.samples for group in problem.groups)
    assert "**Output**\n\n```\neven\n```" in problem.statements["en"]


@pytest.mark.parametrize("texts", [{}, {"sr": "Текст\n"}], ids=["alone", "beside a text"])
def test_a_statement_in_pdf_survives_an_export(engine, tmp_path, texts):
    problem = loaded(engine, tmp_path, package(files={"statements/.pdf/serbian/problem.pdf": pdf().decode()}))
    archive, notes = exported(dataclasses.replace(problem, statements=texts))
    assert ("“sr” is only a PDF" in notes) == (not texts)
    assert len([name for name in files_of(archive) if name.startswith("statement/")]) == 1
    again = loaded(engine, tmp_path, archive)
    assert {code: path.read_bytes() for code, path in again.pdf_statements.items()} == {"sr": pdf()}
    assert (again.statements, again.title["sr"]) == (texts, "Двоструко")
