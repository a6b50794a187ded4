"""The commands that need no server: judge, check, verify and doctor."""

import contextlib
import dataclasses
import importlib
import os
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from app.cli import terminal
from app.cli.terminal import Status
from checkers.messages import say
from judge.building.inclusion import as_judged
from judge.engine import Engine
from judge.engine.diagnosis import diagnose
from judge.errors import InputError
from judge.grading import Grade, TestResult, grade
from judge.grading.single_output import check_files
from judge.languages import MOST_SOURCE_BYTES, Source
from judge.packages import bundled, open_problem
from judge.packages.archives import Member
from judge.problem import Problem
from judge.progress import Progress
from judge.sandbox import SandboxError
from judge.scoring import rounded
from judge.verdicts import Verdict
from judge.verification import Trial
from judge.verification import verify as verify_problem

# Tables are imported where they are drawn, so that --json does not wait for Rich to load.


def judge(
    problem_name: str,
    source_path: Path,
    language: str | None,
    time_limit: float | None,
    memory_limit: int | None,
    strict: bool,
    as_json: bool,
) -> Status:
    with _given_file(source_path).open() as file:
        source = Source.from_bytes(source_path.name, file.read(MOST_SOURCE_BYTES + 1), language)
    with opened(problem_name) as (engine, problem, progress):
        problem = dataclasses.replace(
            problem,
            strict=strict,
            time_limit=time_limit or problem.time_limit,
            memory_limit=memory_limit or problem.memory_limit,
        )
        positions = {test.name: number for number, test in enumerate(problem.tests(), 1)}
        if not as_json:
            # Loads while this thread only waits for the compiler.
            threading.Thread(target=importlib.import_module, args=["app.cli.reports"]).start()
        progress(say("Compiling"), 0, len(positions))
        result = grade(
            engine,
            problem,
            source,
            lambda test: progress(say("Running"), positions[test.name], len(positions)),
        )
        runtime = as_judged(engine, problem, source).language
    if as_json:
        limits = {"time_limit": problem.time_limit, "memory_limit": problem.memory_limit}
        notes = list(map(str, problem.notes))
        terminal.print_json({"language": source.language.id, **_grade_json(result), **limits, "notes": notes})
    else:
        from app.cli import reports

        reports.show_grade(problem, runtime, result)
    return terminal.status_of(result.verdict)


def check(problem_name: str, input_path: Path, output_path: Path, strict: bool, as_json: bool) -> Status:
    files = _given_file(input_path), _given_file(output_path)
    with opened(problem_name) as (engine, problem, _):
        result = check_files(engine, dataclasses.replace(problem, strict=strict), *files)
    verdict = result.verdict
    if as_json:
        terminal.print_json({"verdict": verdict, "message": str(result.message)})
    else:
        from app.cli import reports

        reports.show_verdict(verdict, f". {result.message}" if result.message else "")
    return terminal.status_of(verdict)


def verify(problem_name: str, as_json: bool) -> Status:
    with opened(problem_name) as (engine, problem, progress):
        verification = verify_problem(engine, problem, progress)
    if as_json:
        terminal.print_json(
            {
                "ok": verification.sound,
                "tests": len(list(problem.tests())),
                "faults": list(map(str, verification.test_faults)),
                "warnings": list(map(str, verification.warnings)),
                "time_limit": problem.time_limit,
                "suggested_time_limit": verification.suggested_time_limit,
                "max_score": rounded(problem.max_score),
                "solutions": list(map(_trial_json, verification.trials)),
            }
        )
    else:
        from app.cli import reports

        reports.show_verification(problem, verification)
    return Status.FINE if verification.sound else Status.REJECTED


def doctor(as_json: bool) -> Status:
    with terminal.progress_bar() as progress, contextlib.ExitStack() as stack:
        engine = None
        # The diagnosis tries each mode itself, and says why it fails.
        with contextlib.suppress(SandboxError):
            engine = stack.enter_context(terminal.open_engine())
        diagnosis = diagnose(engine, progress, afresh=True)
    if as_json:
        terminal.print_json({"ok": diagnosis.ready, **dataclasses.asdict(diagnosis)})
    else:
        from app.cli import reports

        reports.show_diagnosis(diagnosis)
    return Status.FINE if diagnosis.ready else Status.REJECTED


@contextlib.contextmanager
def opened(problem_name: str) -> Iterator[tuple[Engine, Problem, Progress]]:
    own_files = [] if problem_name.lower() in bundled.slugs() else [Path(problem_name)]
    with (
        terminal.progress_bar() as progress,
        terminal.open_engine(*own_files) as engine,
        open_problem(engine, problem_name, progress) as problem,
    ):
        yield engine, problem, progress


def _given_file(path: Path) -> Member:
    if path.is_dir() or not os.access(path, os.R_OK):
        raise InputError(say("{name} is not a file that can be read.", name=str(path)))
    return Member.of_file(str(path), path)


def _grade_json(result: Grade) -> dict[str, Any]:
    return {
        "verdict": result.verdict,
        "score": rounded(result.score),
        "max_score": rounded(result.max_score),
        "compile_output": f"{result.message}\n{result.compile_output}".strip(),
        "groups": [{"name": name, "score": rounded(score)} for name, score in result.group_scores.items()],
        "tests": list(map(_test_json, result.tests)),
    }


def _test_json(result: TestResult) -> dict[str, Any]:
    fields = ("name", "group", "verdict", "cpu_ms", "wall_ms", "memory_kib")
    return {name: getattr(result, name) for name in fields} | {"message": str(result.message)}


def _trial_json(trial: Trial) -> dict[str, Any]:
    result = trial.grade
    return {
        "name": trial.solution.source.name,
        "strict": trial.strict,
        "expected": trial.expected,
        "partial": trial.solution.partial,
        "ok": not trial.failed,
        "verdict": result.verdict if result else Verdict.SKIPPED,
        "score": rounded(result.score) if result else None,
        "groups": {name: result.verdict_of(name) for name in result.group_scores} if result else {},
        "group_scores": {name: rounded(score) for name, score in result.group_scores.items()}
        if result
        else {},
        "slowest_ms": trial.slowest_ms if result else None,
        "allowed_ms": trial.allowed_ms if result else None,
    }
