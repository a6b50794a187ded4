import re
from xml.etree import ElementTree

import pytest

from tests.testdata.tasks import ROOT, SLUGS


def statement(slug, language):
    return (ROOT / f"testdata/{slug}/statement.{language}.md").read_text("utf-8")


@pytest.mark.parametrize("slug", SLUGS)
def test_both_languages_have_the_same_sections_and_formulas(slug):
    english, serbian = statement(slug, "en"), statement(slug, "sr")
    assert re.findall(r"^#+ ", english, re.MULTILINE) == re.findall(r"^#+ ", serbian, re.MULTILINE)
    assert set(re.findall(r"\$.+?\$", english)) == set(re.findall(r"\$.+?\$", serbian))


@pytest.mark.parametrize("slug", SLUGS)
def test_no_serbian_word_mixes_the_two_alphabets(slug):
    assert not re.findall(r"[a-z][Ѐ-џ]|[Ѐ-џ][a-z]", statement(slug, "sr"), re.IGNORECASE)


@pytest.mark.parametrize("language", ["en", "sr"])
@pytest.mark.parametrize("slug", ["restoran", "roboti"])
def test_the_picture_exists_and_holds_only_plain_shapes(slug, language):
    (name,) = re.findall(r"!\[.+\]\((.+)\)", statement(slug, language))
    tags = {
        element.tag.split("}")[1] for element in ElementTree.parse(ROOT / "testdata" / slug / name).iter()
    }
    assert tags <= {"svg", "rect", "circle", "path", "text"}
