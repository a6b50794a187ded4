"""Checkers, interactors and validators as the package's validators, which answer with 42 and 43."""

import ast
import re
from collections.abc import Mapping
from importlib import resources

import checkers
from checkers.float import TOLERANCE
from checkers.messages import say
from judge.errors import InputError
from judge.jury.checking import asks_for_group
from judge.languages import Source
from judge.packages.exporting.package import Package
from judge.packages.exporting.programs import adapter, add_folder, add_program, ending_of, stem_of
from judge.packages.testlib import gives_points
from judge.problem import Problem, Protocol

# The checkers that the format's default validator can stand in for.
_DEFAULT_FLAGS = {
    "kattis": (),
    "tokens": ("case_sensitive",),
    "float": ("case_sensitive", "float_tolerance", repr(TOLERANCE)),
}
# The format has validators in these languages only.
_COMPILERS = {".c": "gcc -O2", ".cpp": "g++ -O2 -std=gnu++20"}
_ENDINGS = (*_COMPILERS, ".py")
_OUTPUT, _INPUT = "output_validator", "input_validators"


def add_output_validator(package: Package, problem: Problem) -> tuple[str, ...]:
    """Returns the flags that every test must pass to it."""
    programs = [*filter(None, [problem.interactor]), *problem.checker_programs]
    if not programs:
        if problem.checker in _DEFAULT_FLAGS:
            return _DEFAULT_FLAGS[problem.checker]
        add_folder(package, _OUTPUT, problem.checker, _built_in(problem))
    elif len(problem.checker_programs) > 1:
        raise InputError(say("A problem with several checkers cannot be exported: the format allows one."))
    elif problem.protocol is Protocol.KATTIS:
        add_program(package, _OUTPUT, programs[0])
        if "score_multiplier" in programs[0].text:
            package.notes.append(say("problemtools ignores the checker's score_multiplier.txt."))
    else:
        add_folder(package, _OUTPUT, stem_of(programs[0]), _adapted(package, problem, programs))
    return ()


def add_input_validators(package: Package, problem: Problem) -> None:
    before = len(package.files)
    for source in problem.validators:
        if problem.protocol is Protocol.KATTIS:
            add_program(package, _INPUT, source)
        elif any(
            "input.txt" in (*g.validator_arguments, *t.validator_arguments)
            for g in problem.groups
            for t in g.tests
        ):
            package.notes.append(
                say("{name} is left out: it does not read standard input.", name=source.name)
            )
        elif ending_of(source) == ".py":
            files = _under_python({"validator": source}, "validate('validator.py')")
            add_folder(package, _INPUT, stem_of(source), files)
        elif ending_of(source) in _COMPILERS:
            add_folder(package, _INPUT, stem_of(source), _under_c(source, "VALIDATOR", scored=False))
        else:
            package.notes.append(
                say("{name} is left out: a validator must be in C, C++ or Python.", name=source.name)
            )
    if len(package.files) == before:
        package.files[f"{_INPUT}/accept_all.py"] = "import sys\n\nsys.exit(42)\n"
        package.notes.append(say("The format requires an input validator. This one accepts every input."))


def _built_in(problem: Problem) -> dict[str, str]:
    if checkers.find(problem.checker) is None:
        raise InputError(say("There is no checker named {name}.", name=problem.checker))
    files = {
        "main.py": f"import built_in\n\nbuilt_in.check({problem.checker!r}, strict={problem.strict})\n",
        "built_in.py": adapter("built_in.py"),
        "older_python.py": adapter("older_python.py"),
    }
    wanted = ["__init__", "contract", problem.checker]
    for module in wanted:
        text = resources.files(checkers).joinpath(f"{module}.py").read_text("utf-8")
        files[f"checkers/{module}.py"] = _with_lazy_annotations(text)
        imports = re.findall(r"^from checkers(\.\w+| import .+)", text, re.M)
        wanted += sorted(set(re.findall(r"\w+", " ".join(imports))) - {"import", *wanted})
    return files


def _adapted(package: Package, problem: Problem, programs: list[Source]) -> dict[str, str]:
    """`programs` are the interactor, the checker, or both in that order."""
    for source in programs:
        if ending_of(source) not in _ENDINGS:
            raise InputError(
                say(
                    "{name} cannot be exported: a checker or an interactor must be in C, C++ or Python.",
                    name=source.name,
                )
            )
    if problem.interactor and asks_for_group(problem):
        raise InputError(say("An interactive problem whose checker asks for its group cannot be exported."))
    if len(programs) == 2 and _does_nothing(programs[1]):
        programs = programs[:1]
    roles = dict(
        zip(["interactor", "checker"] if problem.interactor else ["checker"], programs, strict=False)
    )
    endings, scored = [ending_of(source) for source in programs], gives_points(problem)
    if endings == [".cpp", ".cpp"]:
        return _under_c(_joined(*programs), "INTERACTOR_THEN_CHECKER", scored)
    if endings in ([".c"], [".cpp"]):
        return _under_c(programs[0], next(iter(roles)).upper(), scored)

    compiled = {role: source for role, source in roles.items() if ending_of(source) != ".py"}
    arguments = "".join(f"{role}='{role}{'/program' if role in compiled else '.py'}', " for role in roles)
    interpreted = {role: source for role, source in roles.items() if role not in compiled}
    files = _under_python(interpreted, f"check({arguments}scored={scored})")
    if compiled:
        files |= _scripts(compiled)
        package.notes.append(
            say("The interactor and the checker differ in language, so they need build and run scripts.")
        )
    return files


def _scripts(compiled: Mapping[str, Source]) -> dict[str, str]:
    files = {
        "build": "#!/bin/sh\nset -e\n",
        "run": '#!/bin/sh\nexec python3 "$(dirname "$0")/main.py" "$@"\n',
    }
    for role, source in compiled.items():
        ending = ending_of(source)
        files |= {f"{role}/{name}": text for name, text in source.library.items()}
        files[f"{role}/program{ending}"] = source.text
        files["build"] += f"{_COMPILERS[ending]} -o {role}/program {role}/*{ending} -lm\n"
    return files


def _under_python(programs: Mapping[str, Source], call: str) -> dict[str, str]:
    files: dict[str, str] = {}
    for role, source in programs.items():
        files |= {**source.library, f"{role}.py": source.text}
    return {name: _with_lazy_annotations(text) for name, text in files.items()} | {
        "main.py": f"import testlib_adapter\n\ntestlib_adapter.{call}\n",
        "testlib_adapter.py": adapter("testlib_adapter.py"),
        "older_python.py": adapter("older_python.py"),
    }


def _under_c(source: Source, role: str, scored: bool) -> dict[str, str]:
    ending = ending_of(source)
    settings = f"#define ROLE {role}\n#define SCORED {int(scored)}\n\n"
    text = settings + adapter("testlib_adapter.c")
    return {**source.library, f"main{ending}": source.text, f"testlib_adapter{ending}": text}


def _joined(interactor: Source, checker: Source) -> Source:
    """One program of both, since testlib.h cannot be linked twice. The checker's `main` is in a namespace."""
    headers = re.findall(r'^[ \t]*#[ \t]*include[ \t]*([<"][^\n>"]+[>"])', checker.text, re.M)
    macros = re.findall(r"^[ \t]*#[ \t]*define[ \t]+(\w+)", checker.text, re.M)
    lines = [
        "#include <stdlib.h>",
        *(f"#if __has_include({header})\n#include {header}\n#endif" for header in headers),
        'namespace package_checker {\n#include "checker.inc"\n}',
        *(f"#undef {macro}" for macro in macros),
        '#include "interactor.inc"',
        "extern char **checker_arguments;",
        "static bool ran = checker_arguments && (exit(package_checker::main(4, checker_arguments)), true);",
    ]
    texts = {"checker.inc": checker.text, "interactor.inc": interactor.text}
    library = {**checker.library, **interactor.library, **texts}
    return Source(interactor.name, interactor.language, "\n".join(lines) + "\n", library)


def _parsed(text: str) -> ast.Module | None:
    try:
        return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _does_nothing(source: Source) -> bool:
    """Polygon demands a checker even where the interactor decides everything."""
    module = _parsed(source.text) if ending_of(source) == ".py" else None
    return module is not None and not module.body


def _with_lazy_annotations(text: str) -> str:
    """PyPy 3.9, which judges of this format often run, cannot evaluate `int | None`."""
    module = _parsed(text) if "|" in text else None
    if module is None or not module.body:
        return text
    lines = text.split("\n")
    start = module.body[0].end_lineno or 0 if ast.get_docstring(module) is not None else 0
    return "\n".join([*lines[:start], "from __future__ import annotations", *lines[start:]])
