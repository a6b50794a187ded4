"""A worker's part of a submission."""

import logging
from fractions import Fraction

from sqlalchemy import delete, event, insert, select, update
from sqlalchemy.orm import Session

from app.ground import logs
from app.problems import versions
from app.queue import jobs
from app.queue.jobs import Claim
from app.queue.models import Job, JobKind, Lane
from app.storage import disk, events, files
from app.storage.columns import now
from app.storage.database import Database
from app.submissions import hooks
from app.submissions.keeping import stored_source
from app.submissions.models import OUTPUTS, Judgement, Status, StoredResult, Submission
from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.grading import Grade, TestResult, grade
from judge.languages import Source
from judge.problem import OutputOnly, Outputs, Problem
from judge.scoring import rounded
from judge.verdicts import Verdict

_log = logging.getLogger("sudija.worker")


def topic(submission_id: int) -> str:
    return f"submission {submission_id}"


def rejudge_topic(rejudge_id: int) -> str:
    return f"rejudge {rejudge_id}"


def perform(claim: Claim, engine: Engine) -> None:
    with claim.write() as db:
        judgement = restart(db, claim.subject_id, Status.RUNNING)
    problem = versions.for_engine(claim.database, engine.cache, judgement.version_id)
    results: list[TestResult] = []
    stored = 0

    def store_new_results(db: Session) -> None:
        nonlocal stored
        rows = [
            {"judgement_id": judgement.id, "position": position, **vars(result)}
            for position, result in enumerate(results[stored:], stored)
        ]
        if rows:
            db.connection().execute(insert(StoredResult), rows)
        stored = len(results)

    def on_result(result: TestResult) -> None:
        results.append(result)
        if claim.progress_is_due():
            with claim.write() as db:
                store_new_results(db)
                _tell(db, judgement)

    try:
        submitted = _submitted(claim.database, engine, judgement.submission_id, problem)
    except InputError as error:
        # The files suited the version that they were sent to, but do not suit this one.
        outcome = Grade(Verdict.CE, Fraction(0), problem.max_score, {}, (), "", error.reasons[0])
    else:
        outcome = grade(engine, problem, submitted, on_result, on_idle_cores=True)
    if outcome.verdict is not Verdict.AC:
        disk.require_room_for_runs(engine)
    with claim.finish() as db:
        store_new_results(db)
        record(db, judgement.id, outcome)
        _log_when_stored(db, judgement.id)


def _submitted(database: Database, engine: Engine, submission_id: int, problem: Problem) -> Source | Outputs:
    with database.read() as db:
        submission = db.get_one(Submission, submission_id)
        outputs = {each.test: each.sha256 for each in submission.files if each.test}
        source = (
            None
            if submission.language == OUTPUTS
            else stored_source(db, submission, problem.function_graders)
        )
    if source and isinstance(problem.kind, OutputOnly):
        # The engine would run it, with the generous limits that are meant for the jury's programs.
        if not outputs:
            raise InputError(say("This problem takes output files, and not a program."))
        source = None
    if source and not outputs:
        return source
    return Outputs(
        {test: files.cached_path(database, engine.cache, sha256) for test, sha256 in outputs.items()}, source
    )


def restart(db: Session, judgement_id: int, status: Status = Status.QUEUED) -> Judgement:
    """Forgets what an interrupted attempt had stored."""
    db.execute(delete(StoredResult).filter_by(judgement_id=judgement_id))
    judgement = db.get_one(Judgement, judgement_id)
    judgement.status = status
    _tell(db, judgement)
    return judgement


def give_up(db: Session, judgement_id: int, reason: str) -> None:
    judgement = restart(db, judgement_id)
    judgement.fault = reason
    record(db, judgement_id, Grade(Verdict.JE, Fraction(0), judgement.max_score, {}, (), ""))
    _log_when_stored(db, judgement_id)


def record(db: Session, judgement_id: int, outcome: Grade) -> None:
    judgement = db.get_one(Judgement, judgement_id)
    judgement.status, judgement.finished_at = Status.DONE, now()
    judgement.verdict, judgement.compile_output = outcome.verdict, outcome.compile_output
    _tell(db, judgement)
    if outcome.verdict is Verdict.JE:
        judgement.score = Fraction(0)
        judgement.message = say(
            "The judge failed. This is not your mistake, and your points stay as they were."
        )
        _sideline(db, judgement.version_id)
        return
    judgement.score, judgement.message = outcome.score, outcome.message
    judgement.group_scores = {name: str(score) for name, score in outcome.group_scores.items()}
    if judgement.latest:
        db.execute(update(Judgement).filter_by(submission_id=judgement.submission_id).values(counted=False))
        judgement.counted = True
        hooks.refresh_standing(db, judgement.submission)


def _log_when_stored(db: Session, judgement_id: int) -> None:
    judgement = db.get_one(Judgement, judgement_id)
    level = logging.ERROR if judgement.verdict is Verdict.JE else logging.INFO
    if not _log.isEnabledFor(level):
        return
    submission = judgement.submission
    details = logs.fields(
        "judgement",
        submission=submission.id,
        judgement=judgement.id,
        user=submission.user.username,
        problem=submission.problem.slug,
        contest=submission.contest and submission.contest.slug,
        language=submission.language,
        verdict=judgement.verdict,
        score=rounded(judgement.score or Fraction()),
        seconds=round((now() - judgement.created_at).total_seconds(), 3),
        fault=judgement.fault,
    )
    said = f"Submission {submission.id} ended as {judgement.verdict}. {judgement.fault}"
    event.listen(db, "after_commit", lambda _: _log.log(level, "%s", said, extra=details))


def _tell(db: Session, judgement: Judgement) -> None:
    waits = judgement.rejudge_id
    events.announce(db, rejudge_topic(waits) if waits else topic(judgement.submission_id))


def _sideline(db: Session, version_id: int) -> None:
    """Moves the waiting judgements on a failing version out of the way of the others."""
    waiting = select(Job).filter_by(kind=JobKind.JUDGEMENT, lane=Lane.QUICK, worker_id=None)
    alike = waiting.join(Judgement, Judgement.id == Job.subject_id).where(Judgement.version_id == version_id)
    for job in db.scalars(alike).all():
        job.lane = Lane.SLOW
        jobs.offer(db, job)
