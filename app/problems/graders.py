"""The graders of a function task, one for each language. One takes effect once a worker has compiled it."""

import dataclasses
from collections.abc import Iterable
from typing import IO

from pydantic import BaseModel
from sqlalchemy.orm import Session

from app.ground.refusals import NotFoundError, RefusalError
from app.problems import editing, grader_files, operations, task_kinds, versions
from app.problems.grader_files import Upload
from app.problems.manifest import Manifest
from app.problems.models import Kind
from app.problems.work import Work
from app.queue import registry
from checkers.messages import say
from judge.building.functions import Assembly
from judge.building.inclusion import compile_as_judged, with_public_graders
from judge.building.sources import MOST_BYTES, MOST_FILES, stem
from judge.errors import InputError, JudgeError
from judge.languages import Language, Source, all_languages, find_language
from judge.problem import FunctionGrader, Problem
from judge.text import decode_source, display_name


class _Request(BaseModel):
    """With no `template`, the present one stays. An empty one is removed."""

    language: str
    grader: FunctionGrader
    template: str | None


class GraderView(BaseModel):
    """Contestants get the `public` files and the template. Those in `same` are also among `files`."""

    language: str
    main: str
    files: list[str]
    public: list[str]
    same: list[str]
    submitted: list[str]
    template: str


def languages() -> list[Language]:
    """A runtime such as PyPy uses the grader of its language."""
    return [each for each in all_languages().values() if each.grader and each.extensions]


def texts_of(uploads: Iterable[tuple[str, IO[bytes]]]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for given, stream in uploads:
        # Notepad likes to add .txt.
        name = display_name(given)
        name = name[:-4] if name.lower().endswith(".txt") and name.count(".") > 1 else name
        if name in texts:
            raise RefusalError(say("Two of the files have the same name."))
        texts[name] = decode_source(stream.read(), name)
        if not texts[name].strip():
            raise RefusalError(say("{name} is empty.", name=name))
    return texts


def receive(db: Session, slug: str, language_id: str, upload: Upload, author_id: int) -> int:
    version = versions.current(db, slug)
    manifest = versions.manifest_of(version)
    language = _language(language_id, upload, manifest)
    hints = [stem(name) for each in manifest.function_graders.values() for name in each.submitted]
    grader, template = grader_files.grader_of(
        dataclasses.replace(upload, removed=tuple(each for each in upload.removed if each != "template")),
        manifest.function_graders.get(language.id),
        language,
        [*hints, version.problem.slug],
    )
    texts = [*grader.files.values(), *grader.public.values()]
    if len(texts) > MOST_FILES or sum(map(len, texts)) > 2 * MOST_BYTES:
        raise RefusalError(
            say(
                "A program may have {files} files, with {most} KiB in all.",
                files=MOST_FILES,
                most=MOST_BYTES >> 9,
            )
        )
    if template is None and "template" in upload.removed:
        template = ""
    request = _Request(language=language.id, grader=grader, template=template)
    draft = versions.draft_of(version)
    _put(draft, request)
    task_kinds.refuse_contradictions(manifest, draft)
    # With no worker for its language, it fails at once and says so.
    needed = language.id if language.id in registry.recent_languages(db) else None
    return operations.start(
        db, Kind.GRADER, author_id, version, request, name=grader.main, language=needed
    ).id


def perform(work: Work) -> None:
    request = _Request.model_validate(work.operation.request)
    graders = {request.language: request.grader}
    problem = dataclasses.replace(work.manifest().for_compiling(), function_graders=graders, languages=None)
    work.progress(say("Compiling"), 0, 1)
    _try_compiling(work, problem, request)
    if request.grader.main in request.grader.public:
        _try_compiling(work, with_public_graders(problem), request)
    name = find_language(request.language).name
    with work.revising(say("The grader for {language} was saved.", language=name)) as draft:
        _put(draft, request)


def listed(manifest: Manifest) -> list[GraderView]:
    return [
        GraderView(
            language=language,
            main=grader.main,
            files=list(grader.files),
            public=list(grader.public),
            same=[name for name, text in grader.public.items() if grader.files.get(name) == text],
            submitted=list(grader.submitted),
            template=manifest.templates.get(language, ""),
        )
        for language, grader in manifest.function_graders.items()
    ]


def text_of(db: Session, slug: str, language: str, name: str) -> str:
    grader = versions.manifest_of(versions.current(db, slug)).function_graders.get(language)
    if grader and name in grader.files:
        return grader.files[name]
    raise NotFoundError(say("There is no such file."))


def remove(db: Session, slug: str, language: str, author_id: int) -> None:
    if language not in versions.manifest_of(versions.current(db, slug)).function_graders:
        raise NotFoundError(say("There is no such program."))
    note = say("The grader for {language} was removed.", language=find_language(language).name)
    with editing.revising(db, slug, note, author_id) as draft:
        del draft.function_graders[language]
        draft.templates.pop(language, None)


def _language(chosen: str, upload: Upload, manifest: Manifest) -> Language:
    if chosen:
        if (language := find_language(chosen)).grader:
            return language
        raise RefusalError(say("A function task cannot be solved in {language}.", language=language.name))
    names = [*upload.secret, *upload.public, *(upload.template or ())[:1]]
    found = [each for each in languages() if any(name.endswith(each.endings) for name in names)]
    found = found or list(map(find_language, manifest.function_graders))
    if not (names or found):
        raise RefusalError(say("Choose a file first."))
    if len(found) != 1:
        raise RefusalError(say("Send the files of one language at a time, or choose the grader's language."))
    return found[0]


def _try_compiling(work: Work, problem: Problem, request: _Request) -> None:
    """A template must compile. With none, only what is wrong whatever the contestant writes shows."""
    language, grader = find_language(request.language), problem.function_graders[request.language]
    assert language.grader
    source = Source(grader.submitted[0], language, "")
    blank = Assembly.of(source, language.grader, grader).blank().own[source.name]
    try:
        compilation = compile_as_judged(
            work.engine, problem, dataclasses.replace(source, text=request.template or blank)
        )
    except JudgeError as error:
        if not work.engine.self_test(language).toolchain:
            raise
        raise InputError(say("{reason}", reason=str(error))) from None
    if request.template and not compilation.program:
        reason = say("{cause}\n{output}", cause=compilation.message, output=compilation.output)
        raise InputError(say("The template does not compile with the grader."), reason)


def _put(draft: Manifest, request: _Request) -> None:
    language = request.language
    if language not in draft.function_graders and draft.languages is not None:
        draft.languages = tuple(dict.fromkeys((*draft.languages, language)))
    draft.function_graders[language] = request.grader
    if request.template:
        draft.templates[language] = request.template
    elif request.template is not None:
        draft.templates.pop(language, None)
