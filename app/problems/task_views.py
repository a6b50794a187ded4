"""What kind of task a problem is, as a contestant needs to know it: what to download, and what to send."""

from collections.abc import Iterable

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.ground.locales import Locale
from app.problems import public_files
from app.problems.manifest import Manifest
from app.storage import files
from judge.languages import Language
from judge.problem import Communication, MultiPass, runs_on_own_input


class PublicFile(BaseModel):
    name: str
    size: int


class Pdf(PublicFile):
    language: str | None


class TaskView(BaseModel):
    """With `function`, the jury's grader calls the submission. The first of the `pdfs` suits the reader best.

    `inputs` are those of the tests for which an output file must be sent.
    """

    function: bool = False
    processes: int = 1
    passes: int = 1
    takes_program: bool = True
    takes_outputs: bool = False
    takes_own_input: bool = True
    output_limit: int = 64
    templates: dict[str, str] = {}
    pdfs: list[Pdf] = []
    attachments: list[PublicFile] = []
    inputs: list[PublicFile] = []


def of(db: Session, slug: str, manifest: Manifest, locale: Locale, offered: Iterable[Language]) -> TaskView:
    kind, pdfs = manifest.task_kind, public_files.pdfs(slug, manifest)
    attachments, inputs = public_files.attachments(manifest), public_files.inputs(manifest)
    hashes = [
        each for found in (pdfs, attachments, inputs) for each in found.values() if isinstance(each, str)
    ]
    sizes = files.sizes(db, hashes)
    languages = {public_files.pdf_name(slug, language): language for language in manifest.pdf_statements}
    listed = [
        Pdf(name=name, size=sizes[sha256], language=languages.get(name)) for name, sha256 in pdfs.items()
    ]
    return TaskView(
        function=bool(manifest.function_graders),
        processes=kind.processes if isinstance(kind, Communication) else 1,
        passes=kind.passes if isinstance(kind, MultiPass) else 1,
        takes_program=public_files.takes_program(manifest),
        takes_outputs=public_files.takes_outputs(manifest),
        takes_own_input=takes_own_input(manifest),
        output_limit=manifest.output_limit,
        templates=public_files.templates(manifest, offered),
        pdfs=sorted(listed, key=lambda each: (each.language != locale.language, each.language != "en")),
        attachments=[
            PublicFile(name=name, size=sizes[each] if isinstance(each, str) else len(each))
            for name, each in attachments.items()
        ],
        inputs=[PublicFile(name=name, size=sizes[sha256]) for name, sha256 in inputs.items()],
    )


def takes_own_input(manifest: Manifest) -> bool:
    return public_files.takes_program(manifest) and runs_on_own_input(manifest.task_kind)
