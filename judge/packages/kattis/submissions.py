"""The jury's solutions, and what their folders and submissions.yaml expect of them."""

import dataclasses
import fnmatch
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from checkers.messages import say
from judge.errors import InputError
from judge.languages import Language
from judge.packages.kattis.metadata import Metadata
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.programs import language_coded, read_program, skipping
from judge.packages.kattis.settings import Settings, Value, exact
from judge.packages.members import LONGEST_NAME, Member
from judge.problem import Solution
from judge.verdicts import Verdict

# What our export adds to a problem that has no solution. It holds every answer, and solves nothing.
STAND_IN = "submissions/accepted/sudija_known_answers"
_FILE = "submissions/submissions.yaml"
# The format has no verdicts of its own for memory and output. An endless printer is often too slow too.
_VERDICTS = {
    "AC": (Verdict.AC,),
    "WA": (Verdict.WA, Verdict.OLE),
    "TLE": (Verdict.TLE, Verdict.OLE),
    "RTE": (Verdict.RTE, Verdict.MLE),
}
_PARTIAL = "partially_accepted"
_FOLDERS: Mapping[str, dict[str, Value]] = {
    "accepted": {"permitted": "AC"},
    "rejected": {"required": "WA TLE RTE"},
    "wrong_answer": {"permitted": "AC WA", "required": "WA"},
    "time_limit_exceeded": {"permitted": "AC TLE", "required": "TLE"},
    "run_time_error": {"permitted": "AC RTE", "required": "RTE"},
    "brute_force": {"permitted": "AC TLE RTE", "required": "TLE RTE"},
    _PARTIAL: {},
}
_KEYS = """language entrypoint authors model_solution permitted required score message
    use_for_time_limit""".split()  # noqa: SIM905
_MOST_ALTERNATIVES = 200
_MOST_PATTERNS = 2000


@dataclass(frozen=True)
class Submission:
    """The time limit must leave room for one that is `timed`."""

    solution: Solution
    timed: bool
    model: bool


def read_submissions(package: Package, metadata: Metadata, allowed: Sequence[str] | None) -> list[Submission]:
    rules = [(_alternatives(pattern), rule) for pattern, rule in _rules(package).items()]
    found = [
        entry
        for folder in package.entries("submissions")
        for entry in package.entries(folder).items()
        if not entry[0].endswith("/__pycache__") and entry[0] != STAND_IN
    ]
    if sum(len(patterns) for patterns, _ in rules) > _MOST_PATTERNS:
        raise unsupported(_FILE, say("so many patterns"))
    submissions = []
    for path, files in found:
        name = path.removeprefix("submissions/")
        matching = [rule for patterns, rule in rules if any(_matches(each, name) for each in patterns)]
        if not matching:
            package.note(say("{name} is skipped: its folder does not say what to expect.", name=path))
        elif submission := _submission(package, metadata, name, files, matching):
            source = submission.solution.source
            with skipping(package):
                if allowed is not None and source.language.offered and source.language.id not in allowed:
                    raise unsupported(path, source.language.name)
                submissions.append(submission)
    return submissions


def _rules(package: Package) -> dict[str, Settings]:
    """By pattern. A folder's own name changes that folder's defaults, and any other pattern adds to them."""
    settings = Settings.read(package, _FILE)
    rules = {name: Settings(_FILE, values, f"{name}.") for name, values in _FOLDERS.items()}
    for pattern in settings.values:
        if len(pattern) > LONGEST_NAME:
            raise settings.unsupported(pattern)
        rule = settings.section(pattern)
        groups = [key for key in rule.values if key not in _KEYS and rule.is_section(key)]
        rule.allow([*_KEYS, *groups])
        if groups or "message" in rule:
            package.note(
                say("{name}: messages and expectations for single groups are not checked.", name=_FILE)
            )
        rules[pattern] = dataclasses.replace(rule, values={**_FOLDERS.get(pattern, {}), **rule.values})
    return rules


def _alternatives(pattern: str) -> list[str]:
    """Expands braces."""
    waiting, done = [pattern.rstrip("/")], list[str]()
    for _ in range(_MOST_ALTERNATIVES):
        if not waiting:
            return done
        current = waiting.pop()
        if braces := re.search(r"\{([^{}]*)\}", current):
            choices = braces[1].split(",", _MOST_ALTERNATIVES)
            waiting += [current[: braces.start()] + each + current[braces.end() :] for each in choices]
        else:
            done.append(current)
    raise unsupported(_FILE, say("so many patterns"))


def _matches(pattern: str, name: str) -> bool:
    parts = pattern.split("/")
    return len(parts) <= 2 and all(map(fnmatch.fnmatchcase, name.split("/"), parts))


def _submission(
    package: Package, metadata: Metadata, name: str, files: Mapping[str, Member], rules: Sequence[Settings]
) -> Submission | None:
    def last(key: str) -> str:
        return next((rule.text(key) for rule in rules[::-1] if key in rule), "")

    verdicts = _overall_verdicts(name, rules)
    ranges = [_score_range(rule) for rule in rules if "score" in rule]
    scores = (max(low for low, _ in ranges), min(high for _, high in ranges)) if ranges else None
    timed = name.startswith("accepted/") if metadata.legacy else any(map(_bounds_time, rules))
    path, code, entry_point = f"submissions/{name}", last("language"), last("entrypoint")
    model = last("model_solution").lower() == "true"
    with skipping(package):
        source = read_program(package, path, files, _language(path, code), entry_point)
        solution = Solution(
            dataclasses.replace(source, name=name),
            verdicts[0],
            tolerated=verdicts[1:],
            partial=name.startswith(f"{_PARTIAL}/"),
            scores=scores,
        )
        return Submission(solution, timed, model)
    return None


def _language(path: str, code: str) -> Language | None:
    if code and not language_coded(code):
        raise unsupported(path, say("its language ({endings})", endings=code[:40]))
    return language_coded(code)


def _overall_verdicts(name: str, rules: Sequence[Settings]) -> tuple[Verdict, ...]:
    """Judging stops at a failure, so any permitted one may come before the required one. That is first."""

    def given(key: str) -> Iterator[tuple[str, ...]]:
        return (rule.choices(key, _VERDICTS) for rule in rules if key in rule)

    permitted = set(_VERDICTS).intersection(*given("permitted"))
    required = list(given("required"))
    if not permitted or any(permitted.isdisjoint(each) for each in required):
        raise InputError(say("{name} expects the impossible of {solution}.", name=_FILE, solution=name))
    if any("AC" not in each for each in required):
        permitted.discard("AC")
    codes = [code for code in _VERDICTS if code in permitted]
    codes.sort(key=lambda code: not all(code in each for each in required))
    return tuple(dict.fromkeys(verdict for code in codes for verdict in _VERDICTS[code]))


def _bounds_time(rule: Settings) -> bool:
    use = rule.text("use_for_time_limit").lower()
    if use not in ("", "true", "false", "lower", "upper"):
        rule.choice("use_for_time_limit", ("true", "false", "lower", "upper"), "true")
    return use == "lower" or (use != "false" and "permitted" in rule and "TLE" not in rule.words("permitted"))


def _score_range(rule: Settings) -> tuple[Fraction, Fraction]:
    words = rule.words("score")
    ends = [end for end in map(exact, words) if end is not None]
    if len(ends) != len(words) or len(ends) not in (1, 2):
        raise rule.wrong("score", say("a number, or a list of two"))
    return ends[0], ends[-1]
