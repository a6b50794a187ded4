"""The manual hangs together: its links lead somewhere, and its index leads everywhere."""

import itertools
import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
SOURCE_FOLDERS = ("alembic", "app", "benchmarks", "checkers", "judge", "scripts", "tests")


def parsed(page):
    return MarkdownIt().enable("table").parse(page.read_text())


def links(page):
    """The file and the anchor of each relative link and picture."""
    for token in (child for block in parsed(page) for child in block.children or ()):
        if address := token.attrGet("href") or token.attrGet("src"):
            parts = urlsplit(address)
            if not parts.scheme:
                target = page.parent / unquote(parts.path) if parts.path else page
                yield target.resolve(), unquote(parts.fragment)


def anchors(page):
    """As GitHub makes them from the headings."""
    found = []
    for opening, heading in itertools.pairwise(parsed(page)):
        if opening.type == "heading_open":
            text = "".join(child.content for child in heading.children)
            found.append(re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-"))
    return found


def broken_links(page):
    return [
        f"{target.name}#{anchor}".rstrip("#")
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_and_anchor_resolves(page):
    assert broken_links(page) == []


def test_what_counts_as_a_broken_link(tmp_path):
    (tmp_path / "other.md").write_text("# The jury's `run` script\n```\n# code\n```\n")
    (page := tmp_path / "page.md").write_text(
        "# Top\n[a](#top) [b](other.md#the-jurys-run-script) [c](https://example.org/x) `[d](code.md)`\n"
        "[e](#bottom) [f](other.md#code) ![g](lost.png)\n\n| In a table |\n|---|\n| [h](lost.md) |\n"
    )
    assert broken_links(page) == ["page.md#bottom", "other.md#code", "lost.png", "lost.md"]


def test_the_index_leads_to_every_page():
    index = DOCS / "README.md"
    assert set(DOCS.rglob("*.md")) - {target for target, _ in links(index)} == {index}


def test_every_picture_is_shown():
    shown = {target for page in PAGES for target, _ in links(page)}
    assert set((DOCS / "images").iterdir()) - shown == set()


def test_every_page_that_a_source_names_is_there():
    sources = [ROOT / "Dockerfile", ROOT / "docker-compose.yml", ROOT / "pyproject.toml"]
    for folder in SOURCE_FOLDERS:
        found = (path for path in (ROOT / folder).rglob("*") if "__pycache__" not in path.parts)
        sources += filter(Path.is_file, found)
    named = {
        name.decode(): source
        for source in sources
        for name in re.findall(rb"(?<![\w/])docs/[\w/-]+\.md", source.read_bytes())
    }
    assert "docs/admins/deployment.md" in named
    assert {name: source for name, source in named.items() if not (ROOT / name).is_file()} == {}
