"""A submission as the problem wants it built: in its chosen runtime, and with the files that it includes."""

import dataclasses
from pathlib import PurePosixPath

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.languages import Source, find_language
from judge.problem import Problem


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
    ending = PurePosixPath(language.source).suffix
    driver = next((name for name in included if PurePosixPath(name).name.lower() == f"main{ending}"), None)
    if driver and language.driver:
        # The driver starts the submission by its own name.
        library.setdefault(f"{PurePosixPath(source.name).stem}{ending}", text)
        text = language.driver.replace("{path}", repr(driver))
    # Only where the jury's own code asks for it.
    forks = any("fork" in content for content in included.values())
    return dataclasses.replace(source, text=text, library=library, forks=forks)
