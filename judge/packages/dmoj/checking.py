"""A case's checker: one of DMOJ's comparisons, a Python function, or a program."""

import ast
import json
import re
from dataclasses import dataclass
from fractions import Fraction
from importlib import resources

import checkers
from checkers.dmoj import ALIASES, COMPARISONS
from checkers.messages import say
from judge.errors import InputError
from judge.languages import Source, find_language
from judge.packages.cms.settings import flag
from judge.packages.dmoj.cases import tidied
from judge.packages.dmoj.programs import member_named, protocol_and_arguments, read_program
from judge.packages.kattis.package import Package, unsupported
from judge.packages.kattis.settings import Settings, Value
from judge.problem import Protocol

PROGRAM_KEYS = ("files", "lang", "type", "flags", "args_format_string", "feedback")
# Sudija's own limits for the jury's programs are as wide as DMOJ's.
LIMIT_KEYS = ("time_limit", "memory_limit", "compiler_time_limit", "cached")
_OPTIONS = {
    "floats": ("precision", "error_mode"),
    "identical": ("pe_allowed",),
    "rstripped": ("filter_new_line",),
    "sorted": ("split_on",),
    "linecount": ("feedback",),
    "linematches": ("point_distribution", "filler_lines_required"),
}
_CHOICES = {"error_mode": ("default", "absolute", "relative"), "split_on": ("lines", "whitespace")}
_WITH_POINTS = ("linecount", "linematches")
_OFFERED = re.compile(
    r"dmoj\.(result(\.CheckerResult|\.Result)?|error(\.InternalError)?|utils\.unicode(\.utf8(text|bytes))?"
    rf"|checkers(\.({'|'.join([*COMPARISONS, *ALIASES, *_WITH_POINTS])})(\.check)?)?)"
)
_WITHHELD = ("case", "result", "execution_time", "submission_language", "problem_id")
_BORROWED = ("__init__", "contract", "messages", "reading", "tokens", "dmoj")


@dataclass(frozen=True)
class Checking:
    """Without a `program`, `arguments` are those of checkers.dmoj. `options` are for a Python function."""

    program: Source | None = None
    protocol: Protocol = Protocol.DMOJ
    arguments: tuple[str, ...] = ()
    options: str | None = None

    def arguments_for(self, points: Fraction, position: int, batch: int) -> tuple[str, ...]:
        if self.options is None:
            return self.arguments
        return "input", "output", "answer", self.options, str(points), str(position), str(batch)


def read_checking(package: Package, case: Settings) -> Checking:
    if case.is_section("checker"):
        written = tidied(case.section("checker"), ("name", "args"))
        name, options = written.text("name"), written.section("args")
    else:
        name, options = case.text("checker", "standard"), Settings(case.file, {})
    if name == "bridged":
        options = tidied(options, (*PROGRAM_KEYS, *LIMIT_KEYS))
        return Checking(read_program(package, options, "files", "lang"), *protocol_and_arguments(options))
    if "." in name:
        text = package.text(member_named(package, name))
        _refuse_internals(name, text)
        return _by_function(name, text, options)

    name, fixed = ALIASES.get(name, (name, {}))
    if name not in (*COMPARISONS, *_WITH_POINTS):
        raise case.unsupported("checker", name)
    options = tidied(options, _OPTIONS.get(name, ()))
    if name in _WITH_POINTS:
        return _by_function(name, f"from dmoj.checkers.{name} import check\n", options)
    given = [
        f"{key}={options.choice(key, choices, '')}" for key, choices in _CHOICES.items() if key in options
    ]
    given += [f"precision={int(options.number('precision', 6, -15, 300))}"] * ("precision" in options)
    given += ["filter_new_line=true"] * flag(options, "filter_new_line", default=False)
    given += [f"{key}={value}" for key, value in fixed.items()]
    return Checking(arguments=() if name == "standard" else (name, *given))


def _by_function(name: str, text: str, options: Settings) -> Checking:
    own = resources.files(checkers)
    library = {f"checkers/{each}.py": own.joinpath(f"{each}.py").read_text("utf-8") for each in _BORROWED}
    adapter = resources.files(__package__).joinpath("adapter.py").read_text("utf-8")
    program = Source(name, find_language("python"), adapter, library | {"_checker.py": text})
    return Checking(program, Protocol.COCI, options=json.dumps(_typed(dict(options.values))))


def _typed(value: Value) -> object:
    """Settings keep each scalar as a text, and a function wants numbers and truth values."""
    if isinstance(value, dict):
        return {key: _typed(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_typed(each) for each in value]
    if value and re.fullmatch(r"-?(0|[1-9][0-9]{0,99})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?", value):
        return json.loads(value)
    return {"true": True, "yes": True, "false": False, "no": False}.get(str(value).lower(), value)


def _refuse_internals(name: str, text: str) -> None:
    """Parsing runs nothing."""
    try:
        tree = ast.parse(text)
    except (SyntaxError, RecursionError, MemoryError) as error:
        raise InputError(
            say("{name} is not valid Python 3: {error}", name=name, error=str(error)[:200])
        ) from error
    wanted: list[str] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            wanted += [each.name for each in node.names]
        elif isinstance(node, ast.ImportFrom):
            wanted += [f"{node.module}.{each.name}" for each in node.names]
    needed = [each for each in wanted if each.startswith("dmoj.") and not _OFFERED.fullmatch(each)]
    for function in tree.body:
        if isinstance(function, ast.FunctionDef) and function.name == "check":
            needed += _withheld_arguments(function)
    if needed:
        raise unsupported(name, say("DMOJ's own “{name}”", name=needed[0][:100]))


def _withheld_arguments(function: ast.FunctionDef) -> list[str]:
    """Those that it reads, as parameters or from its **kwargs."""
    parameters = {each.arg for each in (*function.args.args[2:], *function.args.kwonlyargs)}
    nodes = [node for statement in function.body for node in ast.walk(statement)]
    read = {node.id for node in nodes if isinstance(node, ast.Name)} & parameters
    if function.args.kwarg:
        looked_up = rf"\b{function.args.kwarg.arg}(?:\[|\.get\(|\.pop\()'(\w+)'"
        read.update(re.findall(looked_up, ast.unparse(function)))
    return [name for name in _WITHHELD if name in read]
