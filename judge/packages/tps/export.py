"""A task as TPS exports it for CMS, which is also how the IOI publishes its tasks."""

import dataclasses
import posixpath
import re
from fractions import Fraction

from checkers.messages import say
from judge.building.sources import stem
from judge.errors import InputError
from judge.languages import Source
from judge.packages.cms.assembly import Task
from judge.packages.cms.programs import files_in, find_program, is_program, task_name
from judge.packages.cms.settings import (
    file_name,
    flag,
    parse_json,
    read_json,
    require,
    review_keys,
    texts,
    whole,
)
from judge.packages.cms.statements import with_statements
from judge.packages.cms.subtasks import MOST_POINTS, Case, Subtask, usable
from judge.packages.kattis.package import Package
from judge.packages.kattis.settings import Settings, Value
from judge.packages.tps import managers
from judge.packages.tps.verdicts import Verdicts, with_solutions
from judge.problem import MOST_PROCESSES, Communication, OutputOnly, Problem, TwoSteps
from judge.sandbox import MIB

_USED = ("code", "name", "task_type", "task_type_params", "time_limit", "memory_limit")
# Each type's parameters, in the order in which CMS lists them.
_PARAMETERS = {
    "Batch": ("compilation", "io", "output_eval"),
    "BatchAndOutput": ("compilation", "io", "output_eval", "output_only_testcases"),
    "Communication": ("num_processes", "compilation", "user_io"),
    "TwoSteps": ("output_eval",),
    "OutputOnly": ("output_eval",),
}
_FILES = ("io_0_inputfile", "io_1_outputfile")
_USUAL_SECONDS, _USUAL_MIB = 2, 2048


def read_export(task: Task, settings: Settings) -> Problem:
    package = task.package
    manager = find_program(package, "graders/manager", "grader/manager")
    if "problem.json" not in package.files:
        settings = _usual_settings(package, "Communication" if manager else "Batch")
    require(settings, "task_type")
    review_keys(package, settings, _USED, idle=("protocol_version", "description"))
    task_type = _task_type(settings)
    parameters = _parameters(package, settings, task_type)
    name = settings.text("code").strip() or task_name(package, "graders", task.slug)
    for folder in ("attachments", "public"):
        task.handouts.add_folder(folder)

    problem = task.start(
        settings.text("name", name), "en", settings, runs_programs=task_type != "OutputOnly", per_mib=MIB
    )
    checker = _checker(package, parameters)
    if task_type == "Communication" and not manager:
        raise InputError(say("The package has no file {name}.", name="graders/manager.cpp"))
    problem = dataclasses.replace(
        problem,
        checker_programs=(checker,) if checker else (),
        interactor=manager if task_type == "Communication" else None,
    )
    problem = task.with_graders(problem, _graders(package, task_type, parameters), name)

    cases = stored_cases(package)
    descriptions = [read_json(package, path) for path in _in_order(files_in(package, "subtasks"), ".json")]
    subtasks = usable(package, _subtasks(package, descriptions, list(cases)), cases)
    problem = with_solutions(package, problem, _verdicts(package), [each.name for each in subtasks])

    if task_type == "Communication":
        problem = dataclasses.replace(problem, kind=_communication(problem, parameters))
    elif task_type in ("TwoSteps", "OutputOnly"):
        problem = dataclasses.replace(problem, kind=TwoSteps() if task_type == "TwoSteps" else OutputOnly())
    else:
        only, optional = (
            [
                test
                for each in descriptions
                if flag(each, key, default=False)
                for test in texts(each, "testcases")
            ]
            for key in ("output_only", "output_optional")
        )
        only += parameters.text("output_only_testcases").replace(",", " ").split()
        input_file, output_file = (file_name(parameters, key) or None for key in _FILES)
        kind = task.batch(only, optional)
        problem = dataclasses.replace(problem, kind=kind, input_file=input_file, output_file=output_file)
    problem = with_statements(package, problem, task.public, ("statements", "statement", ""), name, "en")
    return managers.without_idle_checker(task.finish(problem, cases, subtasks))


def stored_cases(package: Package) -> dict[str, Case]:
    return {
        stem(path): Case(package.files[path], package.files.get(path.removesuffix(".in") + ".out"))
        for path in _in_order(files_in(package, "tests"), ".in")
    }


def _in_order(paths: list[str], ending: str) -> list[str]:
    padded = re.compile(r"[0-9]+")
    chosen = (path for path in paths if path.endswith(ending))
    return sorted(chosen, key=lambda path: padded.sub(lambda number: number[0].zfill(9), path))


def _usual_settings(package: Package, task_type: str) -> Settings:
    package.note(
        say(
            "There is no problem.json, so the task is taken to be {kind}, with {seconds} s and {memory} MiB. "
            "Check that against its statement.",
            kind=task_type,
            seconds=_USUAL_SECONDS,
            memory=_USUAL_MIB,
        )
    )
    values = {
        "task_type": task_type,
        "time_limit": str(_USUAL_SECONDS),
        "memory_limit": str(_USUAL_MIB * MIB),
    }
    return Settings("problem.json", values)


def _task_type(settings: Settings) -> str:
    """The IOI of 2017 had types of its own, such as Batch2017."""
    given = settings.text("task_type").lower().removesuffix("2017")
    known = next((each for each in _PARAMETERS if each.lower() == given), None)
    return known or settings.choice("task_type", _PARAMETERS, "")


def _parameters(package: Package, settings: Settings, task_type: str) -> Settings:
    """They come as a map inside a text, or as the list that CMS keeps."""
    given = settings.values.get("task_type_params") or {}
    if isinstance(given, str):
        given = parse_json(given, f"{settings.file}: task_type_params") or {}
    values: dict[str, Value]
    if isinstance(given, dict):
        values = {re.sub(r"^task_type_parameters_[^_]+_", "", key): value for key, value in given.items()}
    elif isinstance(given, list) and len(given) <= len(_PARAMETERS[task_type]):
        values = dict(zip(_PARAMETERS[task_type], given, strict=False))
        values |= zip(_FILES, values.pop("io", None) or (), strict=False)
    else:
        raise settings.unsupported("task_type_params")
    parameters = Settings(settings.file, values, "task_type_params.")
    review_keys(package, parameters, (*_PARAMETERS[task_type], *_FILES), idle=("user_managers",))
    return parameters


def _checker(package: Package, parameters: Settings) -> Source | None:
    checker = find_program(package, "checker/checker")
    evaluation = parameters.choice("output_eval", ("diff", "comparator"), "comparator" if checker else "diff")
    if evaluation == "comparator" and not checker:
        raise InputError(say("The package has no file {name}.", name="checker/checker.cpp"))
    if evaluation == "diff" and checker:
        package.note(say("{name} is not used: problem.json does not ask for it.", name=checker.name))
    return checker if evaluation == "comparator" else None


def _graders(package: Package, task_type: str, parameters: Settings) -> list[str]:
    roles = ("stub", "grader", "manager") if task_type == "TwoSteps" else ("stub", "grader")
    folders = ("graders", "graders/cpp", "graders/java", "graders/pas", "graders/py")
    paths = [path for folder in folders for path in files_in(package, folder) if is_program(path)]
    # Where a language has both, the one that CMS would take comes last, and wins.
    found = [
        path
        for role in roles[:: -1 if task_type == "Communication" else 1]
        for path in paths
        if stem(path) == role
    ]
    compilation = parameters.choice("compilation", ("alone", "grader", "stub"), "grader")
    if compilation == "alone" or task_type == "OutputOnly":
        return []
    if not found and ("compilation" in parameters or task_type == "TwoSteps"):
        raise InputError(say("The package has no file {name}.", name=f"graders/{compilation}.cpp"))
    return found


def _communication(problem: Problem, parameters: Settings) -> Communication:
    registered = managers.registered_processes(problem)
    if "num_processes" not in parameters and not registered and managers.asks_its_number(problem):
        raise InputError(
            say(
                "The stub asks which process it is, but the package does not say how many there are. "
                "Add that to problem.json, as in {example}.",
                example='"task_type_params": [2, "stub", "std_io"]',
            )
        )
    usual = "fifo_io" if managers.opens_fifos(problem) else "std_io"
    return Communication(
        processes=whole(parameters, "num_processes", registered or 1, 1, MOST_PROCESSES),
        fifos=parameters.choice("user_io", ("std_io", "fifo_io"), usual) == "fifo_io",
        always_numbered=managers.asks_its_number(problem),
    )


def _subtasks(package: Package, descriptions: list[Settings], tests: list[str]) -> list[Subtask]:
    if not descriptions:
        return [Subtask("tests", Fraction(100), tests, "each")] if tests else []
    names = [re.sub(r"^[0-9]+-(?=.)", "", stem(each.file)) for each in descriptions]
    if len(set(names)) < len(names):
        names = [stem(each.file) for each in descriptions]
    for each in descriptions:
        require(each, "score", "testcases")
        review_keys(
            package, each, ("score", "testcases", "output_only", "output_optional"), idle=("name", "index")
        )
    return [
        Subtask(name, each.number("score", 0, 0, MOST_POINTS), texts(each, "testcases"))
        for name, each in zip(names, descriptions, strict=True)
    ]


def _verdicts(package: Package) -> dict[str, Verdicts]:
    """The folder of a solution is its verdict."""
    paths = (f"solutions/{name}" for name in package.under("solutions") if is_program(name))
    return {path: (posixpath.basename(posixpath.dirname(path)), {}) for path in paths}
