import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
POSSESSIVE_GROUP = re.compile(r"(?<!\\)(?:\\\\)*\)(?:[*+?]|\{+[\d,]+\}+)\+")


def test_no_group_is_repeated_possessively():
    """Debian 12's Python 3.11.2 matches `(?:...)*+` wrongly. `(?>(?:...)*)` means the same, and works."""
    assert POSSESSIVE_GROUP.search(r"<!--(?:(?!-->).)*+-->")
    assert [
        f"{path.relative_to(ROOT)}: {line.strip()}"
        for folder in ("app", "checkers", "judge")
        for ending in ("py", "toml")
        for path in (ROOT / folder).rglob(f"*.{ending}")
        for line in path.read_text("utf-8").splitlines()
        if POSSESSIVE_GROUP.search(line)
    ] == []
