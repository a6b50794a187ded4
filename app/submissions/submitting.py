from sqlalchemy import select
from sqlalchemy.orm import Session

from app.accounts.permissions import Viewer
from app.contests import seats
from app.contests.seats import Seat
from app.leaderboard import standings
from app.problems import versions
from app.problems.models import Version
from app.queue import jobs, registry
from app.queue.models import JobKind, Lane, Priority
from app.rates import Rate
from app.refusals import RefusalError, TooLargeError
from app.service import Service
from app.storage import files
from app.storage.columns import now
from app.submissions.models import Judgement, Submission
from checkers.messages import say
from judge.languages import MOST_SOURCE_BYTES, Language, Source, all_languages
from judge.text import display_name
from judge.verdicts import Verdict


def offered_languages(service: Service, db: Session, version: Version, seat: Seat | None) -> list[Language]:
    allowed = service.languages | registry.recent_languages(db)
    for limit in (
        versions.manifest_of(version).languages,
        (seat.contest.languages or None) if seat else None,
    ):
        allowed = allowed if limit is None else allowed & set(limit)
    return [language for language in all_languages().values() if language.id in allowed]


def read_source(file_name: str, content: bytes, language: str | None) -> Source:
    file_name = display_name(file_name)
    if len(content) > MOST_SOURCE_BYTES:
        raise TooLargeError(
            say("{name} is larger than {most} KiB.", name=file_name, most=MOST_SOURCE_BYTES >> 10)
        )
    return Source.from_bytes(file_name, content, language)


def require_language(
    service: Service, db: Session, version: Version, seat: Seat | None, source: Source
) -> None:
    offered = offered_languages(service, db, version, seat)
    if source.language not in offered:
        raise RefusalError(
            say(
                "{language} is not available here. Use one of: {offered}.",
                language=source.language.name,
                offered=", ".join(language.name for language in offered),
            )
        )


def submit(
    service: Service,
    viewer: Viewer,
    problem: str,
    file_name: str,
    content: bytes,
    language: str | None = None,
    contest: str | None = None,
    request_key: str | None = None,
) -> int:
    """The submission and its place in the queue are on the disk when this returns.

    The same source with the same `request_key` again gives the first submission.
    """
    # Before any wait for the database, which must not make a submission late.
    received_at = now()
    source = read_source(file_name, content, language)
    rate = Rate(
        f"submit:{viewer.id}", service.settings.submission_burst, service.settings.submissions_per_minute
    )
    with service.database.write() as db:
        version = seats.visible_version(db, problem, viewer)
        sent = {
            "user_id": viewer.id,
            "problem_id": version.problem_id,
            "language": source.language.id,
            "source": files.put(db, content),
            "request_key": request_key or None,
        }
        seat = seats.for_submission(db, version.problem, viewer, contest, received_at)
        # What was practice a moment ago must count once the contest has started.
        repeated = select(Submission.id).filter_by(
            **sent, **({"contest_id": seat.contest.id} if seat else {})
        )
        if request_key and (earlier := db.scalar(repeated.limit(1))):
            return earlier
        require_language(service, db, version, seat, source)
        if not versions.manifest_of(version).tests:
            raise RefusalError(say("The problem {slug} has no tests yet.", slug=version.problem.slug))
        rate.require(db)
        rate.spend(db)
        submission = Submission(
            **sent, contest=seat and seat.contest, file_name=source.name, received_at=received_at
        )
        queue_judgement(db, submission, version)
        standings.refresh_for(db, submission)
    return submission.id


def queue_judgement(
    db: Session, submission: Submission, version: Version, rejudge_id: int | None = None
) -> None:
    judgement = Judgement(
        submission=submission,
        version_id=version.id,
        max_score=versions.manifest_of(version).max_score,
        rejudge_id=rejudge_id,
        latest=rejudge_id is None,
    )
    db.add(judgement)
    db.flush()
    if rejudge_id:
        priority, owner_id = Priority.REJUDGE, None
    else:
        priority, owner_id = Priority.CONTEST if submission.contest else Priority.PRACTICE, submission.user_id
    lane, jury = _lane(db, version), versions.manifest_of(version).judging_languages
    jobs.add(db, JobKind.JUDGEMENT, judgement.id, lane, priority, owner_id, submission.language, jury)


def _lane(db: Session, version: Version) -> Lane:
    """A checker that has just failed may hang again, and must not hold up the other problems."""
    finished = (
        select(Judgement.verdict).filter_by(version_id=version.id).where(Judgement.finished_at.is_not(None))
    )
    failing = db.scalar(finished.order_by(Judgement.finished_at.desc()).limit(1)) is Verdict.JE
    return Lane.SLOW if failing else Lane.QUICK
