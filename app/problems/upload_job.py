"""A worker's part of an upload."""

from sqlalchemy.orm import Session

from app.problems import uploads, versions
from app.problems.models import Upload, UploadStatus
from app.problems.uploads import ReportedTest, UploadReport
from app.queue.jobs import Claim
from app.storage import files
from checkers.messages import Message, say
from judge.engine import Engine
from judge.errors import InputError
from judge.packages.additions import Addition, examine
from judge.text import readable

_FIRST_LINE_CHARACTERS = 40


def perform(claim: Claim, engine: Engine) -> None:
    database = claim.database
    with database.read() as db:
        upload = db.get_one(Upload, claim.subject_id)
        version_id = versions.current(db, upload.problem.slug).id
    problem = versions.for_engine(database, engine.cache, version_id)

    def show_progress(_activity: Message, checked: int, total: int) -> None:
        if claim.progress_is_due():
            with claim.write() as db:
                shown = db.get_one(Upload, upload.id)
                shown.checked, shown.total = checked, total

    def store(addition: Addition) -> ReportedTest:
        test = addition.test
        with open(test.input, "rb") as file:
            first_line = file.readline(4 * _FIRST_LINE_CHARACTERS).strip()
        return ReportedTest(
            name=test.name,
            input_bytes=test.input.stat().st_size,
            first_line=readable(first_line, _FIRST_LINE_CHARACTERS),
            answer_uploaded=addition.answer_uploaded,
            repeats=addition.repeats,
            unfit_groups=addition.unfit_groups,
            input=files.put_path(database, test.input, upload.holder),
            answer=files.put_path(database, test.answer, upload.holder),
            notes=[note.to_json() for note in addition.notes],
        )

    with engine.cache.temporary() as folder:
        files.save(database, upload.archive, folder / "archive")
        try:
            findings = examine(engine, problem, folder / "archive", upload.name, folder, show_progress)
        except InputError as error:
            with claim.finish() as db:
                _fail(db, upload.id, *error.reasons)
            return
        report = UploadReport(tests=list(map(store, findings.additions)), ignored=findings.ignored)
    with claim.finish() as db:
        upload = db.get_one(Upload, upload.id)
        upload.status, upload.report = UploadStatus.READY, report.model_dump(mode="json")
        upload.checked = upload.total = len(report.tests)


def give_up(db: Session, upload_id: int, reason: str) -> None:
    _fail(db, upload_id, say("The judge failed while checking this upload: {reason}", reason=reason))


def _fail(db: Session, upload_id: int, *faults: Message) -> None:
    upload = db.get_one(Upload, upload_id)
    upload.report = UploadReport(faults=[fault.to_json() for fault in faults]).model_dump(mode="json")
    uploads.close(db, upload, UploadStatus.FAILED)
