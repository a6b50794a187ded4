"""A submission as the problem wants it built: in its chosen runtime, and with the files that it includes."""

import dataclasses
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath

from checkers.messages import say
from judge.engine import Engine
from judge.engine.compiling import Compilation
from judge.errors import InputError
from judge.languages import Language, Source, find_language
from judge.problem import Problem

_DRIVEN = "submission"
_FORK = re.compile(r"\bv?fork\s*\(")


def as_judged(engine: Engine, problem: Problem, source: Source) -> Source:
    language = source.language
    if problem.languages is not None and language.id not in problem.languages:
        raise InputError(say("This problem does not take {language}.", language=language.name))
    included = problem.included.get(language.id, {})
    if (runtime := problem.runtimes.get(language.id)) and engine.self_test(find_language(runtime)).toolchain:
        source = dataclasses.replace(source, language=find_language(runtime))
    if not included:
        return source

    library, text = {**source.library, **included}, source.text
    if (driver := driver_among(included, language)) and language.driver:
        # The driver finds the submission by its name, or as the only other source around.
        library[_own_name(source, included)] = text
        library = {f"{_DRIVEN}/{name}": content for name, content in library.items()}
        text = language.driver.replace("{folder}", repr(_DRIVEN)).replace(
            "{path}", repr(f"{_DRIVEN}/{driver}")
        )
    # Only where the jury's own code asks for it.
    forks = any(_FORK.search(content) for content in included.values())
    return dataclasses.replace(source, text=text, library=library, forks=forks)


def compile_as_judged(engine: Engine, problem: Problem, source: Source) -> Compilation:
    judged = as_judged(engine, problem, source)
    if judged.text != source.text:
        # Behind a driver, a syntax error would only show when the submission is started.
        alone = engine.compile(dataclasses.replace(source, language=judged.language))
        if alone.program is None:
            return alone
    return engine.compile(judged)


def driver_among(included: Iterable[str], language: Language) -> str | None:
    ending = PurePosixPath(language.source).suffix
    starts = (f"main{ending}", f"__main__{ending}")
    return next((name for name in included if PurePosixPath(name).name.lower() in starts), None)


def _own_name(source: Source, included: Mapping[str, str]) -> str:
    """A contestant chooses the file's name, so it must not stand in for a module that the driver imports."""
    usual = PurePosixPath(source.language.source)
    stem = PurePosixPath(source.name).stem
    name = stem + usual.suffix
    mentioned = re.fullmatch(r"\w{1,100}", stem, re.A) and any(stem in text for text in included.values())
    wanted = mentioned and name not in included and stem not in sys.stdlib_module_names
    return name if wanted else str(usual)
