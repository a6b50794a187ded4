"""The jury's programs of a problem. An uploaded one takes effect once a worker has compiled it."""

import dataclasses
import enum
from collections.abc import Mapping

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.locales import Locale
from app.operations import operations
from app.operations.models import Kind, Operation, Stage
from app.operations.operations import OperationView
from app.operations.work import Work
from app.problems import editing, versions
from app.problems.manifest import Manifest, StoredSolution, StoredSource
from app.problems.statements import FILE_NAME
from app.queue import registry
from app.refusals import NotFoundError, RefusalError
from app.storage import files
from app.storage.database import Database
from checkers.messages import say
from judge.errors import InputError
from judge.languages import Source
from judge.text import decode_source, display_name
from judge.verdicts import Verdict

EXPECTABLE = (Verdict.AC, Verdict.WA, Verdict.TLE, Verdict.MLE, Verdict.RTE)


class Part(enum.StrEnum):
    """The reference solution gives the answers of new tests. It is also listed as a solution."""

    CHECKER = "checker"
    INTERACTOR = "interactor"
    VALIDATOR = "validator"
    GENERATOR = "generator"
    ILLUSTRATOR = "illustrator"
    REFERENCE = "reference"
    SOLUTION = "solution"


class _Request(BaseModel):
    part: Part
    source: StoredSource
    expected: Verdict


class ProgramView(BaseModel):
    part: Part
    name: str
    language: str
    expected: Verdict | None


def receive(
    database: Database,
    slug: str,
    part: Part,
    source: Source,
    beside: Mapping[str, bytes],
    expected: Verdict,
    author_id: int,
) -> int:
    """`beside` holds the files that it includes or imports."""
    if expected not in EXPECTABLE:
        raise RefusalError(say("A solution cannot be expected to get {verdict}.", verdict=expected))
    library = {display_name(name): decode_source(content, name) for name, content in beside.items()}
    if odd := next((name for name in library if not FILE_NAME.fullmatch(name)), None):
        raise RefusalError(say("Rename {name}: use only letters, digits, dots and dashes.", name=odd))
    with database.write() as db:
        version = versions.current(db, slug)
        stored = StoredSource.of(
            dataclasses.replace(source, library=library), lambda text: files.put(db, text)
        )
        request = _Request(part=part, source=stored, expected=expected)
        # With no worker for its language, it fails at once and says so.
        language = source.language.id if source.language.id in registry.recent_languages(db) else None
        return operations.start(
            db, Kind.PROGRAM, author_id, version, request, name=source.name, language=language
        ).id


def perform(work: Work) -> None:
    request = _Request.model_validate(work.operation.request)
    with work.database.read() as db:
        source = request.source.source(lambda sha256: files.read(db, sha256))
    work.progress(say("Compiling"), 0, 1)
    compilation = work.engine.compile(source)
    if not compilation.program:
        reason = say("{cause}\n{output}", cause=compilation.message, output=compilation.output)
        raise InputError(say("{name} does not compile.", name=source.name), reason)
    with work.finish() as (db, operation):
        assert operation.version
        slug, note = operation.version.problem.slug, say("The program {name} was uploaded.", name=source.name)
        with editing.revising(db, slug, note, operation.author_id) as draft:
            _put(draft, request)
        operation.result = versions.current(db, slug)
        operations.close(db, operation, Stage.APPLIED)


def view(_db: Session, operation: Operation, locale: Locale) -> OperationView:
    return OperationView(**operations.fields_of(operation, locale))


def listed(manifest: Manifest) -> list[ProgramView]:
    expected = {each.source.name: each.expected for each in manifest.solutions}
    return [
        ProgramView(
            part=part,
            name=source.name,
            language=source.language,
            expected=expected[source.name] if part is Part.SOLUTION else None,
        )
        for part, sources in _by_part(manifest).items()
        for source in sources
    ]


def text_of(db: Session, slug: str, part: Part, name: str) -> str:
    stored = _find(versions.manifest_of(versions.current(db, slug)), part, name)
    return stored.source(lambda sha256: files.read(db, sha256)).text


def remove(db: Session, slug: str, part: Part, name: str, author_id: int) -> None:
    with editing.revising(db, slug, say("The program {name} was removed.", name=name), author_id) as draft:
        _find(draft, part, name)
        _take_out(draft, part, name)


def _put(draft: Manifest, request: _Request) -> None:
    part, source = request.part, request.source
    _take_out(draft, part, source.name)
    if part is Part.CHECKER:
        draft.checker_programs, draft.preference, draft.strict = [source], {}, False
    elif part is Part.VALIDATOR:
        draft.validators.append(source)
    elif part is Part.SOLUTION:
        draft.solutions.append(StoredSolution(source=source, expected=request.expected))
    else:
        setattr(draft, part, source)
    if part is Part.REFERENCE:
        _put(draft, _Request(part=Part.SOLUTION, source=source, expected=Verdict.AC))


def _take_out(draft: Manifest, part: Part, name: str) -> None:
    if part is Part.CHECKER:
        draft.checker_programs = [each for each in draft.checker_programs if each.name != name]
    elif part is Part.VALIDATOR:
        draft.validators = [each for each in draft.validators if each.name != name]
    elif part is Part.SOLUTION:
        draft.solutions = [each for each in draft.solutions if each.source.name != name]
    else:
        setattr(draft, part, None)


def _by_part(manifest: Manifest) -> dict[Part, list[StoredSource]]:
    several = {
        Part.CHECKER: manifest.checker_programs,
        Part.VALIDATOR: manifest.validators,
        Part.SOLUTION: [each.source for each in manifest.solutions],
    }
    return {
        part: several[part] if part in several else list(filter(None, [getattr(manifest, part)]))
        for part in Part
    }


def _find(manifest: Manifest, part: Part, name: str) -> StoredSource:
    for source in _by_part(manifest)[part]:
        if source.name == name:
            return source
    raise NotFoundError(say("There is no such program."))
