"""Writes any problem as an ICPC/Kattis package. It runs no program."""

import json
import re
import uuid
from typing import IO

import yaml

from checkers.messages import Message, say
from judge.packages.exporting import statements, submissions, testdata, validators
from judge.packages.exporting.package import Package
from judge.packages.exporting.programs import LANGUAGES, add_program
from judge.problem import Problem

# The newest that problemtools reads. Unlike legacy, it has a time limit and Markdown statements.
_VERSION = "2023-07-draft"
_USUAL_CODE_KIB = 128


def export(problem: Problem, target: IO[bytes]) -> list[Message]:
    """Streams a zip into `target`. Returns notes on what the format could not hold."""
    package = Package()
    flags = validators.add_output_validator(package, problem)
    validators.add_input_validators(package, problem)
    testdata.add(package, problem, flags)
    submissions.add(package, problem)
    names = statements.add(package, problem)
    if problem.grader:
        add_program(package, "graders", problem.grader)
    if problem.generator:
        add_program(package, "generators", problem.generator)
    for language, files in problem.included.items():
        for name, text in files.items():
            package.files[f"include/{LANGUAGES[language].code}/{name}"] = text
    package.files["problem.yaml"] = _settings(package, problem, names)
    _note_losses(package, problem)
    # Last, so that a refusal has written nothing.
    package.write(target, short_name(problem))
    return package.notes


def short_name(problem: Problem) -> str:
    """The package's folder. The format allows only these characters."""
    return re.sub("[^a-z0-9]", "", problem.slug.lower()) or "problem"


def _settings(package: Package, problem: Problem, names: dict[str, str]) -> str:
    kinds = ["pass-fail" if testdata.is_pass_fail(problem) else "scoring"]
    kinds += ["interactive"] if problem.interactor else []
    largest_answer = max((test.answer.stat().st_size for test in problem.tests()), default=0)
    limits: dict[str, object] = {
        "time_limit": float(problem.time_limit),
        # The limit is given, so an accepted solution only has to keep it.
        "time_multipliers": {"ac_to_time_limit": 1.0},
        "memory": problem.memory_limit,
        "output": max(problem.output_limit, (largest_answer >> 20) + 1),
    }
    if problem.time_limit % 1:
        limits["time_resolution"] = float(problem.time_limit)
    if (code := submissions.largest_kib(package)) > _USUAL_CODE_KIB:
        limits["code"] = code
    settings = {
        "problem_format_version": _VERSION,
        "type": kinds if problem.interactor else kinds[0],
        "name": names,
        "uuid": str(uuid.uuid5(uuid.NAMESPACE_OID, json.dumps([problem.slug, names], sort_keys=True))),
        "limits": limits,
    }
    if problem.languages is not None:
        settings["languages"] = sorted({LANGUAGES[language].code for language in problem.languages})
    return yaml.safe_dump(settings, allow_unicode=True, sort_keys=False)


def _note_losses(package: Package, problem: Problem) -> None:
    if problem.time_allowances:
        package.notes.append(say("The package has one time limit: slow languages lose their extra time."))
    if any(group.description for group in problem.groups):
        package.notes.append(say("The format has no place for the descriptions of groups."))
    if files := ", ".join(filter(None, (problem.input_file, problem.output_file))):
        package.notes.append(
            say(
                "The format has no named files ({files}), so the exported problem uses standard input and "
                "output. Its solutions are left out, and its statement needs correcting.",
                files=files,
            )
        )
