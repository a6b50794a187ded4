"""The files of a problem that go with its statement. Nothing else of a problem leaves for a contestant."""

from collections.abc import Container, Iterable

from app.problems.manifest import Manifest, StoredTest
from judge import problem
from judge.building.sources import grader_for
from judge.kinds.output_names import distinct_names
from judge.languages import Language, find_language
from judge.problem import Batch, OutputOnly


def pdfs(slug: str, manifest: Manifest) -> dict[str, str]:
    """Hashes by name. A PDF among the pictures was uploaded to be read, too."""
    uploaded = {name: sha256 for name, sha256 in manifest.pictures.items() if name.lower().endswith(".pdf")}
    stated = {pdf_name(slug, language): sha256 for language, sha256 in manifest.pdf_statements.items()}
    return stated | {name: sha256 for name, sha256 in uploaded.items() if name not in stated}


def pdf_name(slug: str, language: str) -> str:
    return f"{slug}.{language}.pdf"


def attachments(manifest: Manifest) -> dict[str, str | bytes]:
    """A hash or the content, by path. Each language has a folder, in which its files compile together."""
    texts = {
        f"{language}/{name}": text
        for language, grader in manifest.function_graders.items()
        for name, text in grader.public.items()
    }
    for language, text in manifest.templates.items():
        texts[f"{language}/{program_name(manifest, language)}"] = text
    found = {path: text.encode() for path, text in texts.items()} | manifest.attachments
    return dict(sorted(found.items()))


def program_name(manifest: Manifest, language: str) -> str:
    grader = grader_for(manifest.function_graders, find_language(language))
    return grader.submitted[0] if grader and grader.submitted else find_language(language).source


def templates(manifest: Manifest, offered: Iterable[Language]) -> dict[str, str]:
    """By language. Runtimes of one language, such as Python and PyPy, share a template."""
    by_source = {find_language(language).source: text for language, text in manifest.templates.items()}
    found = {each.id: manifest.templates.get(each.id, by_source.get(each.source)) for each in offered}
    return {language: text for language, text in found.items() if text}


def takes_program(manifest: Manifest) -> bool:
    return not isinstance(manifest.task_kind, OutputOnly)


def takes_outputs(manifest: Manifest) -> bool:
    return problem.takes_outputs(manifest.task_kind)


def open_tests(manifest: Manifest) -> list[StoredTest]:
    """Those that only an output file can pass. The input of a test that a program may face stays secret."""
    kind = manifest.task_kind
    if isinstance(kind, Batch) and kind.outputs_only:
        return _distinct(manifest, set(kind.outputs_only))
    return _distinct(manifest, {test.name for test in manifest.tests}) if isinstance(kind, OutputOnly) else []


def _distinct(manifest: Manifest, names: Container[str]) -> list[StoredTest]:
    """A test that groups share is given once, under the name by which its output is asked for."""
    wanted = {(test.input, test.answer) for test in manifest.tests if test.name in names}
    first = set(distinct_names(manifest.tests))
    return [test for test in manifest.tests if test.name in first and (test.input, test.answer) in wanted]


def inputs(manifest: Manifest) -> dict[str, str]:
    return {f"{test.name}.in": test.input for test in open_tests(manifest)}
