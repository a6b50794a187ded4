"""Why a submission does not build with a grader, told without a word of the grader's text.

A submission can make a compiler quote any file that the compiler may read. So output is shown only from
a compile that had no secret file, or from a compiler that never quotes one file in another's errors.
"""

import dataclasses
import re
from collections.abc import Iterable

from checkers.messages import NOTHING, Message, say
from judge.building.functions import Assembly, broken_grader
from judge.building.sources import stem
from judge.engine import Engine
from judge.engine.compiling import Compilation


def compile_with_grader(engine: Engine, assembly: Assembly, right_ones: Iterable[Assembly]) -> Compilation:
    """`right_ones` are the jury's solutions. If none of them builds either, the grader is at fault."""
    rules = assembly.rules
    included = (text for name, text in assembly.own.items() if assembly.is_included(name))
    if rules.replaces_grader and any(re.search(rules.replaces_grader, text) for text in included):
        return Compilation(None, "", _not_a_program())
    built, shown = _build(engine, assembly)
    if built.program:
        checks = assembly.against_declarations() if rules.declaration and assembly.links else ()
        doubt = _conflict(engine, assembly, "\n".join(engine.compile(check).output for check in checks))
        program = dataclasses.replace(built.program, text=assembly.source.text, warnings=shown, doubt=doubt)
        return Compilation(program, shown)
    if built.message or not built.repeatable:
        return dataclasses.replace(built, output=shown)
    own = _own_diagnostics(assembly, built.output)
    message = _wrong_shape(assembly, built.output) or _conflict(engine, assembly, own)
    if not message and not _has_errors(assembly, own):
        _clear_grader(engine, assembly, right_ones)
        message = _misfit(assembly, _wanted(engine, assembly), built.output)
    return dataclasses.replace(built, output=shown, message=message)


def _build(engine: Engine, assembly: Assembly) -> tuple[Compilation, str]:
    if assembly.links:
        built, shown = assembly.compile_in_parts(engine)
        # Some errors of the linker are cured by compiling everything with another flag.
        for retry in assembly.source.language.retries:
            if not built.program and re.search(retry.when, built.output):
                built, shown = assembly.with_flag(retry.flag).compile_in_parts(engine)
        return built, shown
    built = engine.compile(assembly.whole())
    if not assembly.has_secrets:
        return built, built.output
    if not assembly.rules.outline:
        return built, _own_diagnostics(assembly, built.output)
    return built, "" if built.program else engine.compile(assembly.without_secrets()).output


def _own_diagnostics(assembly: Assembly, output: str) -> str:
    starts = list(re.finditer(assembly.rules.diagnostic, output, re.M))
    ends = [*(start.start() for start in starts[1:]), len(output)]
    own = (
        output[start.start() : end]
        for start, end in zip(starts, ends, strict=False)
        if start[1] in assembly.own
    )
    return "".join(own).strip()


def _has_errors(assembly: Assembly, diagnostics: str) -> bool:
    starts = re.finditer(assembly.rules.diagnostic, diagnostics, re.M)
    return any(not start[0].lower().endswith("warning") for start in starts)


def _wrong_shape(assembly: Assembly, output: str) -> Message:
    rules, name = assembly.rules, assembly.grader.submitted[0]
    grader = assembly.grader.files[assembly.grader.main]
    named = "{name}" in rules.blank and not assembly.is_included(name) and _mentions(grader, stem(name))
    if rules.stray_main and re.search(rules.stray_main, output):
        return _not_a_program(stem(name) if named else "")
    declaration = rules.blank.partition("{name}")[0] + stem(name)
    pattern = r"\s+".join(map(re.escape, declaration.split())) + r"\b"
    if named and not re.search(pattern, assembly.own[name], re.I if rules.ignores_case else 0):
        return say(
            "The grader looks for your functions in “{declaration}”. Use that name.", declaration=declaration
        )
    return NOTHING


def _not_a_program(unit: str = "") -> Message:
    if unit:
        return say("This task asks for the unit {name}, not for a whole program.", name=unit)
    return say(
        "This task asks for functions, not for a whole program. Remove your main program: the grader has its"
        " own, which reads the input and calls your functions."
    )


def _clear_grader(engine: Engine, assembly: Assembly, right_ones: Iterable[Assembly]) -> None:
    """Raises if the grader is at fault. Nothing here depends on the submission."""
    failure = None
    for right in right_ones:
        if (failure := _build(engine, right)[0]).program:
            return
    blank = _build(engine, assembly.blank())[0]
    if failure and not _has_errors(assembly, _own_diagnostics(assembly, failure.output)):
        raise broken_grader(assembly.grader.main, failure)
    if re.search(assembly.rules.broken, blank.output, re.M):
        raise broken_grader(assembly.grader.main, blank)


def _wanted(engine: Engine, assembly: Assembly) -> list[str]:
    """What a blank submission lacks. In the real errors, a submission could choose these words."""
    return _names(assembly.rules.missing, _build(engine, assembly.blank())[0].output)


def _names(pattern: str, output: str) -> list[str]:
    return list(
        dict.fromkeys(name for match in re.finditer(pattern, output) for name in match.groups() if name)
    )


def _conflict(engine: Engine, assembly: Assembly, output: str) -> Message:
    if not (clashing := _names(assembly.rules.conflict, output)):
        return NOTHING
    return _unfit([name for name in _wanted(engine, assembly) if _mentions(" ".join(clashing), name)])


def _misfit(assembly: Assembly, wanted: list[str], output: str) -> Message:
    text, main = "\n".join(assembly.own.values()), assembly.source.language.main
    if absent := [name for name in wanted if not _mentions(text, name)]:
        fault = say("The grader calls {names}, which your code does not define.", names=", ".join(absent))
        is_program = absent == wanted and re.search(main, text)
        return say("{fault} {advice}", fault=fault, advice=_not_a_program()) if is_program else fault
    # A name that the submission has is no secret from it.
    if clashing := [name for name in _names(assembly.rules.clash, output) if _mentions(text, name)]:
        return say("The grader also defines {names}. Give yours another name.", names=", ".join(clashing))
    undefined = _names(assembly.rules.missing, output)
    if own := [name for name in undefined if name not in wanted and _mentions(text, name)]:
        return say(
            "Your code uses {names}, which is defined nowhere with those parameters.", names=", ".join(own)
        )
    return _unfit([name for name in wanted if _mentions(output, name)] or wanted) or say(
        "Your code does not fit the grader. Compare its functions with those in the statement."
    )


def _unfit(names: list[str]) -> Message:
    if not names:
        return NOTHING
    return say(
        "The grader cannot call {names}. Its name, parameters and result must be exactly as in the"
        " statement, and it must be visible from outside your file.",
        names=", ".join(names),
    )


def _mentions(text: str, name: str) -> bool:
    return bool(re.search(rf"\b{name}\b", text, re.I))
