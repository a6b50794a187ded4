"""The test cases of init.yml: listed, or found by their names."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.jury import JuryProgram
from judge.languages import Source, find_language
from judge.packages.kattis.settings import Settings, Value
from judge.packages.listings import one_or_more, sections
from judge.text import readable

# A case takes each of these from its batch, or else from the top of the file.
CASE_KEYS = (
    *(
        "in",
        "out",
        "points",
        "checker",
        "generator",
        "generator_args",
        "generator_in",
        "binary_data",
        "symlinks",
    ),
    *("output_limit_length", "output_prefix_length", "wall_time_factor"),
)
_USUAL_NAME = r"(?=KIND|.*\.KIND).*?(?:(?<!\w)(?P<batch>\d+)[^\d\s]+)?(?P<case>\d+)[^\d\s]*$"
# A regular expression can be made to run for years, so it is tried in the sandbox.
_MATCHER = """\
import json, re, sys
patterns, names = json.load(sys.stdin)
found = [[(name, re.match(pattern, name, re.I)) for name in names] for pattern in patterns]
json.dump([{name: match.groupdict() for name, match in each if match} for each in found], sys.stdout)
"""


@dataclass(frozen=True)
class Entry:
    """A batch, or one case by itself. Each case has what it inherits."""

    cases: Sequence[Settings]
    batch: Settings | None = None


def tidied(settings: Settings, known: Sequence[str]) -> Settings:
    """DMOJ takes a dash for an underscore, and runs the value of a key that ends in a plus."""
    for key in settings.values:
        if key.endswith("+"):
            raise InputError(
                say(
                    "{name}: “{key}” is Python code, which is never run. Write its value instead.",
                    name=settings.file,
                    key=key[:60],
                )
            )
    values = {key.replace("-", "_"): value for key, value in settings.values.items()}
    result = Settings(settings.file, values, settings.prefix)
    result.allow(known)
    return result


def read_entries(engine: Engine, top: Settings, archived: Sequence[str]) -> list[Entry]:
    """Pretests come first, and are worth nothing."""
    entries = [_entry(each, top, {"points": "0"}) for each in sections(top, "pretest_test_cases")]
    listed = top
    if not isinstance(top.values.get("test_cases"), list):
        listed = Settings(top.file, {"test_cases": _by_names(engine, top, archived)})
    entries += [_entry(each, top, {}) for each in sections(listed, "test_cases")]
    if not entries:
        raise InputError(say("{name} lists no tests.", name=top.file))
    return entries


def _entry(own: Settings, top: Settings, fixed: dict[str, Value]) -> Entry:
    def inheriting(child: Settings, parent: Settings) -> Settings:
        inherited = {key: parent.values[key] for key in CASE_KEYS if key in parent}
        return Settings(child.file, {**inherited, **child.values, **fixed}, child.prefix)

    if "batched" not in own.values:
        return Entry([inheriting(tidied(own, CASE_KEYS), top)])
    batch = inheriting(tidied(own, (*CASE_KEYS, "batched", "dependencies")), top)
    cases = [inheriting(tidied(each, CASE_KEYS), batch) for each in sections(batch, "batched")]
    if not cases:
        raise batch.wrong("batched", say("a list of maps"))
    return Entry(cases, batch)


def _by_names(engine: Engine, top: Settings, names: Sequence[str]) -> list[Value]:
    formats = tidied(top.section("test_cases"), ("input_format", "output_format", "case_points"))
    patterns = [
        formats.text(f"{kind}put_format", _USUAL_NAME.replace("KIND", kind)) for kind in ("in", "out")
    ]
    matcher = JuryProgram(engine, Source("matcher", find_language("python"), _MATCHER))
    with matcher.consult((), {}, json.dumps([patterns, names]).encode()) as run:
        if not run.succeeded:
            reason = readable(run.errors, 2000, keep_end=True).strip().rpartition("\n")[
                2
            ] or matcher.ending_of(run)
            raise InputError(
                say("{name}: the patterns for the tests' names fail: {reason}", name=top.file, reason=reason)
            )
        matches = json.load(run.output)

    found: dict[tuple[int, str], dict[tuple[int, str], dict[str, Value]]] = {}
    batches = set()
    for kind, by_name in zip(("in", "out"), matches, strict=True):
        for name, parts in by_name.items():
            if parts.get("case") is None:
                raise formats.wrong(f"{kind}put_format", say("a pattern with a group named “case”"))
            place = _order(parts.get("batch") or parts["case"])
            batches.update([place] if parts.get("batch") else [])
            other = found.setdefault(place, {}).setdefault(_order(parts["case"]), {}).setdefault(kind, name)
            if other != name:
                raise InputError(
                    say("{first} and {second} are the same test. Keep one.", first=str(other), second=name)
                )
    points = one_or_more(formats, "case_points")
    if 0 < len(points) < len(found):
        raise formats.wrong("case_points", say("a list of {count} numbers", count=len(found)))
    compares = not any(
        key in top for key in ("out", "checker", "generator", "interactive", "signature_grader")
    )
    entries: list[Value] = []
    for at, place in enumerate(sorted(found)):
        cases = [found[place][number] for number in sorted(found[place])]
        if compares and (lone := next((case["in"] for case in cases if "out" not in case), None)):
            raise InputError(say("{name} has no answer file beside it.", name=str(lone)))
        entry: dict[str, Value] = {"batched": [*cases]} if place in batches else cases[0]
        entries.append(entry | {"points": points[at]} if points else entry)
    return entries


def _order(label: str) -> tuple[int, str]:
    """Words come before numbers."""
    return (int(label), "") if label.isdecimal() else (-1, label)
