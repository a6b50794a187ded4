"""Brings the Serbian catalog in line with the sources, and prints the texts still to be translated."""

import ast
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, extract, pofile

ROOT = Path(__file__).resolve().parent.parent
CATALOG = ROOT / "app" / "translations" / "sr.po"
PACKAGES = ("app", "checkers", "judge")

# Babel's own header has dates and a translator's name.
HEADER = r"""# The interface of Sudija in Serbian Cyrillic. The Latin script is derived from it.
# The translation is model-made.
# There are no plural forms: word each text so that it is right for any number.
# After changing an English text, run scripts/translations.py.
msgid ""
msgstr ""
"Language: sr\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=utf-8\n"
"Content-Transfer-Encoding: 8bit\n"

"""


def marked_texts(root: Path = ROOT) -> Catalog:
    """Every marked text with the files that use it, in the order of the files."""
    texts = Catalog()
    for pattern, read in (("*.html", _in_template), ("*.py", _in_module)):
        for path in sorted(path for package in PACKAGES for path in (root / package).rglob(pattern)):
            for text in read(path):
                texts.add(text, locations=[(path.relative_to(root).as_posix(), 0)])
    return texts


def _in_template(path: Path) -> list[str]:
    # Unless told otherwise, Jinja takes a broken template for one without texts.
    options = {"silent": "false", "extensions": "app.web.shared_parts.SharedParts"}
    found = extract.extract_from_file("jinja2", path, {"_": None}, options=options)
    return [str(text) for _, text, _, _ in found]


def _in_module(path: Path) -> Iterator[str]:
    # Babel's extractor for Python warns of an f-string even when it is only one of the values.
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        match node:
            case ast.Call(ast.Name("say"), [ast.Constant(str(text))]):
                yield text


def update(path: Path = CATALOG, root: Path = ROOT) -> list[str]:
    """Returns the texts that have no translation."""
    with open(path, "rb") as source:
        known = {entry.id: entry for entry in pofile.read_po(source, abort_invalid=True)}
    texts = marked_texts(root)
    for entry in texts:
        if (old := known.get(entry.id)) and not old.fuzzy:
            entry.string, entry.user_comments = old.string, old.user_comments
    body = BytesIO()
    pofile.write_po(body, texts, width=110, omit_header=True, include_lineno=False)
    path.write_bytes(HEADER.encode() + body.getvalue().rstrip() + b"\n")
    return [str(entry.id) for entry in texts if entry.id and not entry.string]


if __name__ == "__main__":
    for untranslated in update():
        print(untranslated)
