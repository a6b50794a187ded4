from fractions import Fraction

from sqlalchemy.orm import Session

from app.accounts.permissions import Viewer
from app.contests import contests
from app.problems import versions
from app.problems.models import Version
from app.queue import jobs, registry
from app.queue.models import JobKind, Priority
from app.rates import Rate
from app.refusals import RefusalError, TooLargeError
from app.service import Service
from app.storage import files
from app.submissions.models import Judgement, Submission
from checkers.messages import say
from judge.languages import MOST_SOURCE_BYTES, Language, Source, all_languages
from judge.text import display_name


def offered_languages(service: Service, db: Session) -> list[Language]:
    working = service.languages | registry.live_languages(db)
    return [language for language in all_languages().values() if language.id in working]


def submit(
    service: Service,
    viewer: Viewer,
    problem: str,
    file_name: str,
    content: bytes,
    language: str | None = None,
    contest: str | None = None,
) -> int:
    """The submission and its place in the queue are on the disk when this returns."""
    file_name = display_name(file_name)
    if len(content) > MOST_SOURCE_BYTES:
        raise TooLargeError(
            say("{name} is larger than {most} KiB.", name=file_name, most=MOST_SOURCE_BYTES >> 10)
        )
    source = Source.from_bytes(file_name, content, language)
    rate = Rate(
        f"submit:{viewer.id}", service.settings.submission_burst, service.settings.submissions_per_minute
    )
    with service.database.write() as db:
        version = versions.current(db, problem)
        if source.language not in offered_languages(service, db):
            raise RefusalError(
                say("{language} is not available on this judge.", language=source.language.name)
            )
        rate.require(db)
        rate.spend(db)
        submission = Submission(
            user_id=viewer.id,
            problem_id=version.problem_id,
            contest=contests.for_submission(db, version.problem, contest),
            language=source.language.id,
            file_name=file_name,
            source=files.put(db, content),
        )
        queue_judgement(db, submission, version, versions.manifest_of(version).max_score, Priority.LIVE)
    return submission.id


def queue_judgement(
    db: Session, submission: Submission, version: Version, max_score: Fraction, priority: Priority
) -> None:
    judgement = Judgement(submission=submission, version_id=version.id, max_score=max_score)
    db.add(judgement)
    db.flush()
    jobs.add(db, JobKind.JUDGEMENT, judgement.id, priority, submission.language)
