from sqlalchemy import Select, func, or_, select
from sqlalchemy.orm import Session

from app.problems import versions
from app.problems.models import Version
from app.queue import jobs
from app.queue.models import JobKind, Priority
from app.submissions.models import Judgement, Status, Submission
from app.submissions.submitting import queue_judgement
from judge.verdicts import Verdict


def count_outdated(db: Session, version: Version) -> int:
    return db.scalar(select(func.count()).select_from(_outdated(version).subquery())) or 0


def rejudge(db: Session, slug: str) -> int:
    """Queues each submission that was judged on an older version, or that the judge failed on."""
    version = versions.current(db, slug)
    max_score = versions.manifest_of(version).max_score
    outdated = db.scalars(_outdated(version)).all()
    for judgement in outdated:
        submission, priority = judgement.submission, Priority.REJUDGE
        if judgement.status is Status.DONE:
            judgement.latest = False
        else:
            # Its contestant may be waiting. With the job gone, a worker that has it cannot store a result.
            priority = jobs.cancel(db, JobKind.JUDGEMENT, judgement.id) or priority
            db.delete(judgement)
        db.flush()
        queue_judgement(db, submission, version, max_score, priority)
    return len(outdated)


def _outdated(version: Version) -> Select[Judgement]:
    return (
        select(Judgement)
        .filter_by(latest=True)
        .join(Judgement.submission)
        .where(Submission.problem_id == version.problem_id)
        .where(or_(Judgement.version_id != version.id, Judgement.verdict == Verdict.JE))
        .order_by(Submission.id)
    )
