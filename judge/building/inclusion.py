"""A submission as the problem wants it built: in its runtime, with its grader or its included files."""

import dataclasses
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import PurePosixPath

from checkers.messages import say
from judge.building.functions import Assembly, public_twin
from judge.building.misfits import compile_with_grader
from judge.building.sources import grader_for
from judge.engine import Engine
from judge.engine.compiling import Compilation
from judge.errors import InputError
from judge.languages import Language, Source, all_languages, find_language
from judge.languages.source import Recipe, is_plain_path
from judge.problem import Problem
from judge.verdicts import Verdict

_DRIVEN = "submission"
_FORK = re.compile(r"\bv?fork\s*\(")


def languages_taken(problem: Problem) -> list[Language]:
    """The languages in which a problem may be solved, installed or not."""
    return [
        language
        for language in all_languages().values()
        if (problem.languages is None or language.id in problem.languages)
        and (not problem.function_graders or grader_for(problem.function_graders, language))
    ]


def with_public_graders(problem: Problem) -> Problem:
    """The problem for a run on a contestant's own input, which lacks what only a secret grader reads."""
    graders = {
        name: public_twin(grader, find_language(name)) for name, grader in problem.function_graders.items()
    }
    return dataclasses.replace(problem, function_graders=graders)


def as_judged(engine: Engine, problem: Problem, source: Source) -> Source:
    """Only `compile_as_judged` gives output that a contestant may see."""
    if assembly := _assembly(engine, problem, source):
        return assembly.whole()
    included = problem.included.get(source.language.id, {})
    source = _by_the_rules(engine, problem, source)
    if not included:
        return source

    language, recipe = source.language, source.recipe
    library, text = {**source.library, **included}, source.text
    driver = driver_among(included, language)
    if driver and language.driver:
        # The driver finds the submission by its name, or as the only other source around.
        library[_own_name(source, included)] = text
        library = {f"{_DRIVEN}/{name}": content for name, content in library.items()}
        text = language.driver.replace("{folder}", repr(_DRIVEN)).replace(
            "{path}", repr(f"{_DRIVEN}/{driver}")
        )
        recipe = dataclasses.replace(recipe, main="")
    elif driver and language.links_sources:
        library = {source.main: text, **library}
        text, recipe = library.pop(driver), dataclasses.replace(recipe, main=driver)
    elif source.main in included:
        recipe = dataclasses.replace(recipe, main="")
    # Only where the jury's own code asks for it.
    forks = source.forks or any(_FORK.search(content) for content in included.values())
    return dataclasses.replace(source, text=text, library=library, forks=forks, recipe=recipe)


def compile_as_judged(engine: Engine, problem: Problem, source: Source) -> Compilation:
    if assembly := _assembly(engine, problem, source):
        return compile_with_grader(engine, assembly, _right_ones(engine, problem, source.language))
    judged = as_judged(engine, problem, source)
    if judged.language.driver and judged.text != source.text:
        # Behind a driver, a syntax error would only show when the submission is started.
        alone = engine.compile(dataclasses.replace(source, language=judged.language))
        if alone.program is None:
            return alone
    return engine.compile(judged)


def own_files(engine: Engine, problem: Problem, source: Source) -> dict[str, tuple[str, int]]:
    """By the name that it is compiled under: a submitted file's name, and the lines put before it."""
    assembly, before = _assembly(engine, problem, source), 0
    if assembly and assembly.grader.prelude and not assembly.links:
        before = assembly.grader.prelude.count("\n") + 1
    names = {text: name for name, text in {**source.library, source.name: source.text}.items()}
    compiled = assembly.own if assembly else as_judged(engine, problem, source).files()
    return {
        name: (names[text], before if assembly and name in assembly.grader.submitted else 0)
        for name, text in compiled.items()
        if text in names
    }


def _assembly(engine: Engine, problem: Problem, source: Source) -> Assembly | None:
    if not problem.function_graders:
        return None
    grader = grader_for(problem.function_graders, source.language)
    if not (grader and source.language.grader):
        taken = ", ".join(language.name for language in languages_taken(problem))
        raise InputError(
            say(
                "This problem has no grader for {language}. Use one of: {known}.",
                language=source.language.name,
                known=taken,
            )
        )
    return Assembly.of(_by_the_rules(engine, problem, source), source.language.grader, grader)


def _right_ones(engine: Engine, problem: Problem, language: Language) -> Iterator[Assembly]:
    accepted = (solution.source for solution in problem.solutions if solution.expected is Verdict.AC)
    for source in filter(None, (problem.reference, *accepted)):
        if source.language.id == language.id and (assembly := _assembly(engine, problem, source)):
            yield assembly


def _by_the_rules(engine: Engine, problem: Problem, source: Source) -> Source:
    """The submission alone, in the problem's runtime and with its macros."""
    language = source.language
    if problem.languages is not None and language.offered and language.id not in problem.languages:
        raise InputError(say("This problem does not take {language}.", language=language.name))
    code = language.endings
    included = problem.included.get(language.id, {})
    folders = sorted({str(PurePosixPath(name).parent) for name in source.library if is_plain_path(name)})
    flags = [language.define.replace("{macro}", macro) for macro in problem.macros if language.define]
    if folders not in ([], ["."]) or (folders and "/" in source.name):
        flags += [flag.replace("{folder}", folder) for flag in language.search for folder in folders]
    # The files of one program may know each other by name.
    keeps_name = (
        source.library
        and source.name not in (*source.library, *language.files)
        and source.name.endswith(code)
        and is_plain_path(source.name)
        and (language.links_sources or "/" not in source.name)
    )
    recipe = Recipe(
        main=source.name if keeps_name else "",
        flags=tuple(flags),
        seconds=problem.compile_seconds,
        beside={
            name: text for name, text in included.items() if not name.endswith((*code, *language.headers))
        },
    )
    if (runtime := problem.runtimes.get(language.id)) and engine.self_test(find_language(runtime)).toolchain:
        language = find_language(runtime)
    return dataclasses.replace(source, language=language, recipe=recipe)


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
