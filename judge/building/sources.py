"""A submission of several files, as they come from an upload, a folder or an archive."""

import dataclasses
import posixpath
import re
from collections.abc import Iterable, Mapping
from types import MappingProxyType

from checkers.messages import say
from judge.errors import InputError
from judge.languages import MOST_SOURCE_BYTES, Language, Source, all_languages, find_language
from judge.languages.source import is_plain_path
from judge.problem import FunctionGrader
from judge.text import decode_source, first_few

MOST_FILES = 100
MOST_BYTES = 4 * MOST_SOURCE_BYTES

# What editors, compilers and archivers leave in a project. A Rust project keeps sources in src/bin.
_LITTER = re.compile(
    r"(^|/)(\.[^/.][^/]*|(?<!src/)bin|obj|debug|release|x64|target|backup|__history|cmake-build-[^/]*|CMakeFiles"
    r"|__MACOSX|__pycache__|node_modules|venv)/|(^|/)\.[^/]*$|(^|/)AssemblyInfo\.cs$",
    re.I,
)
_USE = re.compile(r"\b(?:import|from|require|include)\b.*")


def stem(path: str) -> str:
    return posixpath.splitext(posixpath.basename(path))[0]


def grader_for(graders: Mapping[str, FunctionGrader], language: Language) -> FunctionGrader | None:
    """Runtimes of one language, such as Python and PyPy, share a grader."""
    twins = (other.id for other in all_languages().values() if other.source == language.source)
    found = (graders[name] for name in (language.id, *twins) if name in graders)
    return next(found, None) if language.grader else None


def is_litter(path: str) -> bool:
    """Whether `source_of` would pass over the file by its name alone, so that it need not be read."""
    endings = tuple(end for each in all_languages().values() for end in (*each.extensions, *each.headers))
    path = _tidy(path)
    return bool(_LITTER.search(path)) or not path.lower().endswith(endings)


def source_of(
    files: Mapping[str, bytes],
    language: str | None = None,
    graders: Mapping[str, FunctionGrader] = MappingProxyType({}),
) -> Source:
    """The source's `name` is the path of its main file, and its `library` holds the others."""
    if language and not find_language(language).offered:
        raise InputError(say("This problem does not take {language}.", language=language))
    if len(files) == 1:
        [(name, content)] = files.items()
        return Source.from_bytes(name, content, language)
    kept = _unwrapped(files)
    chosen = find_language(language) if language else _language(kept, graders)
    grader = grader_for(graders, chosen)
    texts = _texts(chosen, {path: kept[path] for path in kept if not _is_a_copy(path, grader)})
    if not (sources := [path for path in texts if path.endswith(chosen.endings)]):
        raise InputError(say("None of the files is a source in {language}.", language=chosen.name))
    if grader:
        texts, main = _as_submitted(texts, sources, grader, chosen)
    else:
        main = _main(texts, sources, chosen)
    if not chosen.links_sources:
        texts, main = _seen_from(main, texts, chosen), posixpath.basename(main)
    source = Source.from_bytes(main, texts.pop(main).encode(), chosen.id)
    if texts:
        _check_names([main, *texts], chosen)
    return dataclasses.replace(source, library=texts)


def _tidy(path: str) -> str:
    """Without Windows's backslashes, the capitals in an ending, and the .txt that Notepad likes to add."""
    path = posixpath.normpath(path.replace("\\", "/")).lstrip("/")
    name, ending = posixpath.splitext(re.sub(r"(?i)(\.\w+)\.txt$", r"\1", path))
    return name + ending.lower()


def _unwrapped(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The files that may be code, without the folders that hold them all."""
    tidy: dict[str, bytes] = {}
    for name, content in files.items():
        if tidy.setdefault(_tidy(name), content) != content:
            raise InputError(say("Two different files are named {name}.", name=_tidy(name)))
    # The project's own folder may have any name.
    visible = _without_wrapper({path: tidy[path] for path in tidy if not path.startswith("__MACOSX/")})
    return _without_wrapper({path: content for path, content in visible.items() if not is_litter(path)})


def _without_wrapper(files: dict[str, bytes]) -> dict[str, bytes]:
    wrapper = posixpath.commonpath([posixpath.dirname(path) for path in files]) if files else ""
    return {path.removeprefix(f"{wrapper}/"): content for path, content in files.items()}


def _is_a_copy(path: str, grader: FunctionGrader | None) -> bool:
    name = posixpath.basename(path)
    return grader is not None and name in (*grader.files, *grader.public) and name not in grader.submitted


def _language(files: Iterable[str], graders: Mapping[str, FunctionGrader]) -> Language:
    found = [
        language
        for language in all_languages().values()
        for path in files
        if path.endswith(tuple(language.extensions)) and not _is_a_copy(path, grader_for(graders, language))
    ]
    names = sorted({language.name for language in found})
    if len(names) > 1:
        raise InputError(
            say("The files are in several languages: {names}. Choose one.", names=first_few(names))
        )
    if not found:
        raise InputError(say("None of the files is the source code of a program."))
    return found[0]


def _texts(language: Language, files: Mapping[str, bytes]) -> dict[str, str]:
    code = {
        path: content
        for path, content in sorted(files.items())
        if path.endswith((*language.endings, *language.headers)) and not re.fullmatch(language.ignored, path)
    }
    if len(code) > MOST_FILES or sum(map(len, code.values())) > MOST_BYTES:
        raise InputError(
            say(
                "A program may have {files} files, with {most} KiB in all.",
                files=MOST_FILES,
                most=MOST_BYTES >> 10,
            )
        )
    return {path: decode_source(content, path) for path, content in code.items()}


def _as_submitted(
    texts: dict[str, str], sources: list[str], grader: FunctionGrader, language: Language
) -> tuple[dict[str, str], str]:
    """Gives the files the names that the grader knows them by."""
    names: dict[str, str] = {}
    for wanted in grader.submitted:
        key = stem(wanted).lower()
        same = [path for path in sources if stem(path).lower() == key]
        # A browser saves a second download as "encoder (1).cpp".
        similar = same or [path for path in sources if key in stem(path).lower() and path not in names]
        if len(similar) > 1:
            raise InputError(
                say("More than one file could be {name}: {names}.", name=wanted, names=first_few(similar))
            )
        names |= dict.fromkeys(similar, wanted)
    unnamed = [path for path in sources if path not in names]
    lacking = [wanted for wanted in grader.submitted if wanted not in names.values()]
    # Linked sources may have any names.
    if lacking and unnamed and (len(lacking) == len(unnamed) == 1 or language.links_sources):
        names |= zip(unnamed, lacking, strict=False)
    elif lacking and len(sources) > 1:
        raise InputError(say("Name your files {names}.", names=first_few(grader.submitted)))
    elif unnamed and lacking:
        names[unnamed[0]] = lacking[0]
    first = min(names, key=lambda path: grader.submitted.index(names[path]))
    folder = posixpath.dirname(first)
    renamed = {names.get(path, path.removeprefix(f"{folder}/")): text for path, text in texts.items()}
    return renamed, names[first]


def _main(texts: Mapping[str, str], sources: list[str], language: Language) -> str:
    def is_used(path: str) -> bool:
        return stem(path) == "__init__" or any(stem(path) in used[other] for other in texts if other != path)

    used = {path: set(re.findall(r"\w+", " ".join(_USE.findall(text)))) for path, text in texts.items()}
    starts = [path for path in sources if language.main and re.search(language.main, texts[path])]
    # A module may have a main part for trying it out.
    unused = [path for path in sources if language.links_sources or not is_used(path)]
    candidates = [path for path in starts if path in unused] or unused or sources
    named = [path for path in candidates if stem(path).lower() in ("main", "__main__", "index", "program")]
    for choice in (candidates, named):
        if len(choice) == 1:
            return choice[0]
    # C#'s top-level statements have no mark. The compiler finds the start, or says that there is none.
    if language.links_sources and not starts:
        return sources[0]
    raise InputError(
        say(
            "It is not clear in which file the program starts: {names}. Send one program, or name that file"
            " {name}.",
            names=first_few(candidates),
            name=f"main{language.endings[0]}",
        )
    )


def _seen_from(main: str, texts: dict[str, str], language: Language) -> dict[str, str]:
    """Modules are looked for from the main file's folder."""
    folder = posixpath.dirname(main)
    outside = [path for path in texts if folder and not path.startswith(f"{folder}/")]
    if outside and not language.search:
        raise InputError(
            say("{names} must be in the folder of {name}, or below it.", names=first_few(outside), name=main)
        )
    return {path.removeprefix(f"{folder}/"): text for path, text in texts.items()}


def _check_names(paths: list[str], language: Language) -> None:
    folders = {path[: match.start()] for path in paths for match in re.finditer("/", path)}
    for path in paths:
        if not is_plain_path(path):
            raise InputError(say("Rename {name}: use only letters, digits and “_” in it.", name=path))
        if path in folders or path in language.files or re.fullmatch(language.reserved, path):
            raise InputError(say("Rename {name}: the judge uses that name.", name=path))
