import io

import pytest

from judge.packages.members import Member
from judge.packages.public_files import PublicFiles
from judge.packages.statement_languages import language_of
from tests.judge.packages.pdf_files import pdf, size_of

FILES = {
    "text/map.png": b"map",
    "text/img/Слика 1.PNG": b"first",
    "text/img/map.png": b"another map",
    "extra/tree (2).jpg": b"tree",
    "text/plan.pdf": pdf(),
    "text/book.pdf": pdf(pages=2),
    "text/torn.pdf": pdf()[:60],
    "tests/1.out": b"secret",
}
MEMBERS = {
    name: Member(name, len(content), lambda content=content: io.BytesIO(content), name)
    for name, content in FILES.items()
}


@pytest.fixture
def mend(engine, tmp_path):
    def mended(markdown):
        notes = []
        public = PublicFiles(tmp_path, engine, notes.append)
        text = public.mended(markdown, "text/statement.md", MEMBERS)
        return text, {name: path.read_bytes() for name, path in public.paths.items()}, list(map(str, notes))

    return mended


@pytest.mark.parametrize(
    ("written", "mended", "files"),
    [
        ('![a](./map.png "Map")', '![a](map.png "Map")', {"map.png": b"map"}),
        ("![](map.png =300x)", "![](map.png)", {"map.png": b"map"}),
        ("![](img\\слика 1.png)", "![](Слика_1.PNG)", {"Слика_1.PNG": b"first"}),
        ("![](<img/Слика%201.PNG>)", "![](Слика_1.PNG)", {"Слика_1.PNG": b"first"}),
        ("![](file://tree (2).jpg)", "![](tree__2_.jpg)", {"tree__2_.jpg": b"tree"}),
        ("![](https://example.org/tree%20(2).jpg?v=1)", "![](tree__2_.jpg)", {"tree__2_.jpg": b"tree"}),
        ("<IMG width=9 src='img/map.png'>", '<IMG width=9 src="map.png">', {"map.png": b"another map"}),
        ("![][m]\n\n[m]: ./map.png", "![][m]\n\n[m]: map.png", {"map.png": b"map"}),
        ("[the plan](./plan.pdf)", "[the plan](plan.pdf)", {"plan.pdf": pdf()}),
        (
            "![](map.png) ![](img/map.png)",
            "![](map.png) ![](map-2.png)",
            {"map.png": b"map", "map-2.png": b"another map"},
        ),
    ],
)
def test_pictures_are_collected_however_they_are_referred_to(mend, written, mended, files):
    assert mend(written) == (mended, files, [])


def test_code_and_links_to_other_files_make_nothing_public(mend):
    text = "`![](map.png)` [x](../tests/1.out) [x](https://example.org/plan.pdf)\n~~~\n![](map.png)\n~~~\n"
    assert mend(text) == (text, {}, [])


def test_a_missing_picture_is_named(mend):
    note = "text/statement.md uses ../tests/1.out, which is missing."
    assert mend("![](../tests/1.out)") == ("![](../tests/1.out)", {}, [note])


def test_figures_in_pdf_are_drawn_and_a_damaged_one_is_kept(mend):
    text, files, notes = mend("![](plan.pdf) ![](book.pdf) ![](torn.pdf)")
    assert (text, size_of(files["plan.png"])) == ("![](plan.png) ![](book.png) ![](torn.pdf)", (80, 20))
    assert notes[0] == "Only the first page of text/book.pdf is shown."
    assert "text/torn.pdf cannot be read" in notes[1]


def test_only_a_pdf_is_taken_as_a_statement_in_pdf(tmp_path):
    notes = []
    public = PublicFiles(tmp_path, note=notes.append)
    public.add_pdf_statement("sr", MEMBERS["text/plan.pdf"])
    public.add_pdf_statement("en", MEMBERS["text/map.png"])
    assert {code: path.read_bytes() for code, path in public.pdf_statements.items()} == {"sr": pdf()}
    assert list(map(str, notes)) == ["text/map.png is not a PDF file."]


def test_a_statements_language_is_told_by_its_name():
    languages = {
        "problem.sr.md": "sr",
        "problem_zh.md": "zh",
        "statement/Statement-English.PDF": "en",
        "statements/sr_Cyrl.pdf": "sr",
        "statements/zh_Hans_CN.pdf": "zh-CN",
        "statements/cnr_ME.pdf": "cnr-ME",
        "tree-es_MX.pdf": "es-MX",
        "russian/problem.pdf": "ru",
        "testo/testo.pdf": "it",
        "statement.pdf": None,
        "is-it-prime.pdf": None,
        "zbir-st.md": None,
    }
    assert {name: language_of(name) for name in languages} == languages
