"""The commands that need no server: judge, check, verify and doctor."""

import contextlib
import dataclasses
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from app.cli import reports, submitted, terminal
from app.cli.terminal import Status
from checkers.messages import say
from judge.building.inclusion import as_judged
from judge.engine import Engine
from judge.engine.diagnosis import diagnose
from judge.grading import Grade, TestResult, grade
from judge.grading.single_output import check_files
from judge.languages import Source
from judge.packages import bundled, open_problem, open_problems
from judge.problem import Outputs, Problem
from judge.progress import Progress
from judge.sandbox import SandboxError
from judge.scoring import rounded
from judge.verdicts import Verdict
from judge.verification import NOTHING_TRIED, Trial, Verification
from judge.verification import verify as verify_problem


def judge(
    problem_name: str,
    source_path: Path,
    language: str | None,
    time_limit: float | None,
    memory_limit: int | None,
    strict: bool,
    as_json: bool,
    output_limit: int | None = None,
) -> Status:
    with opened_with(problem_name, source_path, language) as (engine, problem, progress, submission):
        problem = dataclasses.replace(
            problem,
            strict=strict,
            time_limit=time_limit or problem.time_limit,
            memory_limit=memory_limit or problem.memory_limit,
            output_limit=output_limit or problem.output_limit,
        )
        positions = {test.name: number for number, test in enumerate(problem.tests(), 1)}
        if not as_json:
            # Loads while this thread only waits for the compiler.
            threading.Thread(target=reports.load_rich).start()
        progress(say("Compiling"), 0, len(positions))
        result = grade(
            engine,
            problem,
            submission,
            lambda test: progress(say("Running"), positions[test.name], len(positions)),
            on_idle_cores=True,
        )
        source = submission.source if isinstance(submission, Outputs) else submission
        runtime = as_judged(engine, problem, source).language if source else None
    if as_json:
        limits = {"time_limit": problem.time_limit, "memory_limit": problem.memory_limit}
        notes = list(map(str, problem.notes))
        language = source.language.id if source else None
        terminal.print_json({"language": language, **_grade_json(result), **limits, "notes": notes})
    else:
        reports.show_grade(problem, runtime, result)
    return terminal.status_of(result.verdict)


def check(problem_name: str, input_path: Path, output_path: Path, strict: bool, as_json: bool) -> Status:
    files = submitted.given_file(input_path), submitted.given_file(output_path)
    with opened(problem_name) as (engine, problem, _):
        result = check_files(engine, dataclasses.replace(problem, strict=strict), *files)
    verdict = result.verdict
    scores = {
        name: float(given) for name in ("score", "share") if (given := getattr(result, name)) is not None
    }
    if as_json:
        terminal.print_json({"verdict": verdict, "message": str(result.message), **scores})
    else:
        given = "".join(f", {name} {value:g}" for name, value in scores.items())
        partial = result.share is not None and result.share < 1
        reports.show_verdict(verdict, given + (f". {result.message}" if result.message else ""), partial)
    return terminal.status_of(verdict)


def verify(problem_name: str, as_json: bool) -> Status:
    """One task, or each task of a contest."""
    results: list[dict[str, Any]] = []
    with (
        _started(problem_name) as (engine, progress),
        open_problems(engine, problem_name, progress) as readings,
    ):
        for reading in readings:
            problem = reading.problem
            verification = verify_problem(engine, problem, progress) if problem else None
            found = {"ok": False, "faults": list(map(str, reading.faults))}
            if problem and verification:
                found = _verification_json(problem, verification)
            results.append({"folder": reading.place} | found if reading.place else found)
            if not as_json:
                reports.show_reading(reading, verification)
    sound = all(each["ok"] for each in results)
    if as_json:
        terminal.print_json(results[0] if len(results) == 1 else {"ok": sound, "problems": results})
    elif len(results) > 1:
        faulty = ", ".join(each["folder"] for each in results if not each["ok"]) or "none"
        untried = ", ".join(each["folder"] for each in results if each.get("tried") == 0) or "none"
        print(f"\n{len(results)} tasks. With faults: {faulty}. With no solution tried: {untried}.")
    return Status.FINE if sound else Status.REJECTED


def _verification_json(problem: Problem, verification: Verification) -> dict[str, Any]:
    return {
        "ok": verification.sound,
        "kind": problem.kind.name,
        "tests": len(list(problem.tests())),
        "tried": verification.tried,
        "faults": list(map(str, verification.test_faults)),
        "warnings": list(map(str, verification.warnings + [NOTHING_TRIED] * (not verification.tried))),
        "time_limit": problem.time_limit,
        "suggested_time_limit": verification.suggested_time_limit,
        "max_score": rounded(problem.max_score),
        "solutions": list(map(_trial_json, verification.trials)),
    }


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
        reports.show_diagnosis(diagnosis)
    return Status.FINE if diagnosis.ready else Status.REJECTED


@contextlib.contextmanager
def opened(problem_name: str) -> Iterator[tuple[Engine, Problem, Progress]]:
    with (
        _started(problem_name) as (engine, progress),
        open_problem(engine, problem_name, progress) as problem,
    ):
        yield engine, problem, progress


@contextlib.contextmanager
def opened_with(
    problem_name: str, path: Path, language: str | None
) -> Iterator[tuple[Engine, Problem, Progress, Source | Outputs]]:
    """A problem and a submission to it."""
    if not path.is_dir():
        submitted.given_file(path)
    with opened(problem_name) as (engine, problem, progress), engine.cache.temporary() as folder:
        submission, notes = submitted.read(problem, path, language, folder)
        yield engine, dataclasses.replace(problem, notes=(*problem.notes, *notes)), progress, submission


@contextlib.contextmanager
def _started(problem_name: str) -> Iterator[tuple[Engine, Progress]]:
    own_files = [] if problem_name.lower() in bundled.slugs() else [Path(problem_name)]
    with terminal.progress_bar() as progress, terminal.open_engine(*own_files) as engine:
        yield engine, progress


def _grade_json(result: Grade) -> dict[str, Any]:
    return {
        "verdict": result.verdict,
        "partial": result.partial,
        "score": rounded(result.score),
        "max_score": rounded(result.max_score),
        "compile_output": f"{result.message}\n{result.compile_output}".strip(),
        "groups": [{"name": name, "score": rounded(score)} for name, score in result.group_scores.items()],
        "tests": list(map(_test_json, result.tests)),
    }


def _test_json(result: TestResult) -> dict[str, Any]:
    fields = ("name", "group", "verdict", "cpu_ms", "wall_ms", "memory_kib")
    return {name: getattr(result, name) for name in fields} | {
        "message": str(result.message),
        "partial": result.share is not None,
        "share": None if result.share is None else float(result.share),
    }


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
