"""What task.yaml and problem.json have in common."""

import difflib
import json
import re
from collections.abc import Collection

from checkers.messages import say
from judge.errors import InputError
from judge.packages.cms.subtasks import at_line, named
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import Settings, Value

# Here these belong to a contest or to the judge, and not to a problem.
_CONTEST_RULES = re.compile(
    r"token_\w+|(max|min)_(submission|user_test)_\w+|score_(mode|precision)|feedback_level"
    r"|public_testcases|risultati"
)
_SOUNDS_DECISIVE = re.compile(
    r"limit|time|mem|score|point|check|compar|grader|stub|manager|controller|interact|type|process"
    r"|file|_io|input|output|test|subtask|depend|lang",
    re.I,
)
_TRUTHS = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}


def read_json(package: Package, name: str) -> Settings:
    """Empty if there is no such file."""
    values = parse_json(package.text(package.files[name]), name) if name in package.files else {}
    if not isinstance(values, dict):
        raise InputError(say("{name} must hold keys with values, such as “name: Sum”.", name=name))
    return Settings(name, values)


def parse_json(text: str, name: str) -> Value:
    """Every scalar becomes a text, as in a YAML file's settings."""
    try:
        return _as_texts(json.loads(text, parse_int=str, parse_float=str, parse_constant=str))
    except json.JSONDecodeError as error:
        raise at_line(name, error.lineno, say("this is not valid JSON ({error})", error=error.msg)) from error
    except RecursionError as error:
        raise InputError(say("{name} is nested too deeply.", name=name)) from error


def _as_texts(value: object) -> Value:
    if isinstance(value, dict):
        return {str(_as_texts(key)): _as_texts(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_as_texts(each) for each in value]
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else str(value).encode(errors="replace").decode()


def review_keys(
    package: Package, settings: Settings, used: Collection[str], idle: Collection[str] = ()
) -> None:
    """Notes the keys that are not `used`, but for the `idle` ones. Refuses one that may bear on verdicts."""
    others = [key for key in settings.values if key not in used and key not in idle]
    rules = [key for key in others if _CONTEST_RULES.fullmatch(key)]
    unknown = [key[:100] for key in others if key not in rules]
    for key in unknown:
        near = difflib.get_close_matches(key, used, 1, 0.8)
        if near or _SOUNDS_DECISIVE.search(key):
            raise InputError(
                say(
                    "{name} has the unknown key “{key}”, which could change verdicts. "
                    "If it does not, remove it.",
                    name=settings.file,
                    key=settings.prefix + key,
                ),
                *(say("Did you mean “{key}”?", key=each) for each in near),
            )
    if unknown:
        package.note(
            say("{name}: these unknown keys are ignored: {keys}.", name=settings.file, keys=named(unknown))
        )
    if rules:
        package.note(
            say(
                "{name}: these keys are not used, because here a contest sets its own rules: {keys}.",
                name=settings.file,
                keys=named(rules),
            )
        )


def flag(settings: Settings, key: str, *, default: bool) -> bool:
    value = _TRUTHS.get(settings.text(key, str(default)).lower())
    if value is None:
        raise settings.wrong(key, say("true or false"))
    return value


def whole(settings: Settings, key: str, default: int, least: int, most: int) -> int:
    number = settings.number(key, default, least, most)
    if number.denominator != 1:
        raise settings.wrong(key, say("a whole number"))
    return int(number)


def texts(settings: Settings, key: str) -> list[str]:
    """A list of any length, whose items may hold spaces."""
    value = settings.values.get(key) or []
    items = [item for item in value if isinstance(item, str) and item.strip() and "\0" not in item]
    if not isinstance(value, list) or len(items) < len(value):
        raise settings.wrong(key, say("a list of texts"))
    return items


def file_name(settings: Settings, key: str, default: str = "") -> str:
    name = settings.text(key, default)
    if name and not re.fullmatch(r"\w[\w.+ -]{0,99}", name):
        raise settings.wrong(key, say("a plain file name"))
    return name


def require(settings: Settings, *keys: str) -> None:
    for key in keys:
        if key not in settings:
            raise InputError(say("{name} lacks the key “{key}”.", name=settings.file, key=key))
