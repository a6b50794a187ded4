import ast
import re
import string
from datetime import UTC, datetime

import pytest
from babel.messages import pofile

from app.ground.locales import LOCALES, negotiate, to_latin
from judge.packages import bundled
from scripts import translations
from tests.app.site import only_on

SERBIAN_LETTERS = "абвгдђежзијклљмнњопрстћуфхцчџш"


def read(path):
    with open(path, "rb") as source:
        return pofile.read_po(source, abort_invalid=True)


@pytest.fixture(scope="module")
def serbian():
    return {
        entry.id: entry.string
        for entry in read(translations.CATALOG)
        if entry.id and entry.string and not entry.fuzzy
    }


@pytest.fixture(scope="module")
def marked():
    return {entry.id for entry in translations.marked_texts() if entry.id}


def test_every_text_is_translated(serbian, marked):
    assert {text for text in marked if not serbian.get(text)} == set()


def test_no_translation_is_obsolete(serbian, marked):
    assert serbian.keys() - marked == set()
    assert not read(translations.CATALOG).obsolete


def placeholders(text):
    """A lone % counts, and a lone brace raises: either would fail when the text is shown."""
    fields = [field[1] for field in string.Formatter().parse(text) if field[1] is not None]
    return sorted(fields), sorted(re.findall(r"%(?:\(\w+\)\w|%)?", text))


def test_translations_keep_their_placeholders(serbian):
    assert [text for text in serbian if placeholders(text) != placeholders(serbian[text])] == []


def test_a_cyrillic_word_has_only_serbian_letters(serbian):
    words = {word for text in serbian.values() for word in re.findall(r"[^\W\d_]+", text.lower())}
    assert {word for word in words if not word.isascii() and word.strip(SERBIAN_LETTERS)} == set()


def test_quotation_marks_are_serbian(serbian):
    quoted_or_code = re.compile(r'„[^"”„“]*“|\w\("[^"]*"\)')
    assert [text for text in serbian.values() if re.search('["”„“]', quoted_or_code.sub("", text))] == []


def test_say_is_always_given_a_literal():
    faults = []
    for package in translations.PACKAGES:
        for path in (translations.ROOT / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                match node:
                    case ast.Call(ast.Name("say"), [ast.Constant(str())]):
                        pass
                    case ast.Call(ast.Name("say") | ast.Attribute(ast.Name("messages"), "say")):
                        faults.append(f"{path}:{node.lineno}")
    assert faults == []


def test_the_script_adds_new_texts_and_drops_old_and_fuzzy_ones(tmp_path):
    (tmp_path / "app").mkdir()
    (tmp_path / "app/page.html").write_text('{{ _("Test") }} {{ _("Tests") }}')
    (tmp_path / "app/words.py").write_text('say("Go {way}", way=say("left"))\nlocale.say(message)')
    catalog = tmp_path / "sr.po"
    entries = 'msgid "Test"\nmsgstr "Тест"\n\nmsgid "Old"\nmsgstr "Старо"\n\n'
    guess = '#, fuzzy\nmsgid "left"\nmsgstr "десно"\n'
    catalog.write_bytes((translations.HEADER + entries + guess).encode())

    assert translations.update(catalog, tmp_path) == ["Tests", "Go {way}", "left"]
    assert read(catalog)["Test"].string == "Тест"
    written = catalog.read_bytes()
    assert b"Old" not in written
    translations.update(catalog, tmp_path)
    assert catalog.read_bytes() == written


@pytest.mark.parametrize(
    ("cyrillic", "latin"),
    [
        (SERBIAN_LETTERS, "abvgdđežzijklljmnnjoprstćufhcčdžš"),
        (SERBIAN_LETTERS.upper(), "ABVGDĐEŽZIJKLLJMNNJOPRSTĆUFHCČDŽŠ"),
        ("Љубав, Његош и Џеп", "Ljubav, Njegoš i Džep"),
        ("ПОЉЕ и Поље", "POLJE i Polje"),
        ("„{got}“ није L, %(most)s MiB", "„{got}“ nije L, %(most)s MiB"),
        ("", ""),
    ],
)
def test_to_latin(cyrillic, latin):
    assert to_latin(cyrillic) == latin


@pytest.mark.parametrize(
    ("header", "tag"),
    [
        ("", "en"),
        ("*", "en"),
        ("de, srn", "en"),
        ("sr", "sr-Cyrl"),
        ("sr-RS,sr;q=0.9,en;q=0.8", "sr-Cyrl"),
        ("sr-Cyrl-RS,sr-Latn;q=0.9", "sr-Cyrl"),
        ("SR-LATN-RS", "sr-Latn"),
        ("en-US,sr;q=0.9", "en"),
        ("hu, sr-Latn;q=0.9, en;q=0.8", "sr-Latn"),
    ],
)
def test_negotiate(header, tag):
    assert negotiate(header) is LOCALES[tag]


@pytest.mark.parametrize(("tag", "heading"), [("sr-Cyrl", "Регистрација"), ("sr-Latn", "Registracija")])
def test_a_page_is_in_the_browsers_script(site, tag, heading):
    page = site.anonymous().get("/register", headers={"Accept-Language": tag}).text
    assert f'<html lang="{tag}">' in page
    assert f"<h1>{heading}</h1>" in page


@pytest.mark.parametrize(("tag", "heading"), [("sr-Cyrl", "Ранг-листа"), ("sr-Latn", "Rang-lista")])
def test_a_users_name_is_not_transliterated(site, tag, heading):
    client = site.anonymous()
    client.send_form("/register", username="ljubica", name="Љубица Ђурић", password="correct horse")
    site.judged(site.api("ljubica"), "print(5)")
    client.send_form("/preferences", locale=tag)
    page = client.get("/contests/cup/leaderboard").text
    assert f"<h1>{heading}</h1>" in page
    assert "Љубица Ђурић" in page


@pytest.mark.parametrize(
    ("tag", "message"),
    [
        ("sr-Cyrl", "Вредност на месту 1 у вашем излазу је „шест“, а треба да буде „5“."),
        ("sr-Latn", "Vrednost na mestu 1 u vašem izlazu je „шест“, a treba da bude „5“."),
    ],
)
def test_a_checkers_message_is_translated_but_not_the_output_it_quotes(site, tag, message):
    submission = site.judged(site.api("first"), 'print("шест")')
    page = site.browser("first").get(f"/submissions/{submission['id']}", headers={"Accept-Language": tag})
    assert message in page.text


# For each thing: its English word, the stem that its Serbian must then have, and words that no text may have.
TERMS = {
    "file": (r"\bfiles?\b", "", r"фајл"),
    "folder": (r"\bfolders?\b", "фасцикл", r"фолдер|директоријум"),
    "compile": (r"\bcompil", "компајл", r"превод[ие]?[лт]|превођењ|преве[дс]|компил"),
    "verdict": (r"\bverdicts?\b", "исход", r"\bоцен(а|у|ом|ама)\b|пресуд|вердикт"),
    "seed": (r"\bseeds?\b", "seed", r"\bсеме"),
    "staff": (r"\bstaff\b", "", r"особљ"),
    "test": (r"\btests?\b", "", r"тест[ -]пример"),
}


@pytest.mark.parametrize(("english", "term", "rivals"), TERMS.values(), ids=TERMS)
def test_a_thing_has_one_serbian_term(serbian, english, term, rivals):
    def is_wrong(text):
        translation = serbian[text].lower()
        names_it = re.search(english, re.sub(r"{\w+}|%\(\w+\)s", "", text.lower()))
        return (names_it and term not in translation) or re.search(rivals, translation)

    assert [serbian[text] for text in serbian if is_wrong(text)] == []
    for path in (*bundled.TESTDATA.glob("*/statement.sr.md"), *bundled.TESTDATA.rglob("*.toml")):
        assert re.findall(rivals, path.read_text("utf-8").lower()) == [], path


@pytest.mark.parametrize(
    ("tag", "shown"), [("en", "2027-03-05"), ("sr-Cyrl", "5. 3. 2027."), ("sr-Latn", "5. 3. 2027.")]
)
def test_a_date_is_written_as_the_language_writes_it(tag, shown):
    assert LOCALES[tag].time(datetime(2027, 3, 5, 9, 7, 2, tzinfo=UTC)) == f"{shown} 09:07:02"


@only_on("sqlite")
def test_a_bundled_problems_groups_and_validator_speak_serbian(site):
    serbian = {"Accept-Language": "sr-Latn"}
    assert "Srednji testovi" in site.browser("first").get("/problems/roboti", headers=serbian).text
    groups = site.api("first").get("/api/v1/problems/roboti", headers=serbian).json()["groups"]
    assert [group["name"] for group in groups][-3:] == ["small", "medium", "large"]
    upload = site.checked_upload({"1.in": "2\n1 1\n1 1\n"})
    page = site.browser("jury").get(f"/operations/{upload['id']}", headers=serbian).text
    assert "1.in, red 3: na polju (1, 1) već stoji robot iz reda 2" in page
    assert 'href="/problems/roboti/tests">Nazad na zadatak' in page
