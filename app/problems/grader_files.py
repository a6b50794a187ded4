"""Makes a function grader of uploaded files. What the organizer leaves unsaid is read from the files."""

import re
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from app.ground.refusals import NotFoundError, RefusalError
from checkers.messages import say
from judge.building.sources import stem
from judge.languages import Language
from judge.problem import FunctionGrader

_FILE_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.+-]{0,59}")
_USUAL_MAINS = ("grader", "stub", "main")
_SAMPLE_GRADER = re.compile("|".join((*_USUAL_MAINS, "sample", "grejder")), re.I)
_COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.S)
_MORE_THAN_DECLARATIONS = re.compile(r"=|\)[\s\w]*\{|\{\s*[-\d\"']|#\s*define[ \t]+\w+[ \t(]+\S")
_INCLUDED = r'#\s*include\s*"(?:\./)?([^"]+)"'
_CLASSES = r"\bnew\s+(\w+)\s*\(\s*\)|(?<![.\w])(\w+)\.\w+\s*\("
# How a grader names the contestant's code, by the ending of its language's sources.
_MENTIONS = {
    ".c": _INCLUDED,
    ".cpp": _INCLUDED,
    ".py": r"(?m)^\s*(?:from\s+(\w+)\s+import|import\s+([\w, ]+?)(?:\s+as\b|\s*$|\s*[#;.]))",
    ".pas": r"(?i)\{\$I(?:nclude)?\s+'?([\w.]+)|\buses\s+([\w\s,]+);",
    ".rs": r"\bmod\s+(\w+)\s*;",
    ".java": _CLASSES,
    ".cs": _CLASSES,
}
_STANDARD = {
    ".py": " ".join(sys.stdlib_module_names),
    ".pas": "sysutils math classes strutils crt dos",
    **dict.fromkeys(
        (".java", ".cs"),
        "system math integer long double string arrays collections stringbuilder random console convert array"
        " environment character int this super",
    ),
}


@dataclass(frozen=True)
class Upload:
    """Texts by file name, to add to the present grader. `removed` are secret/NAME or public/NAME."""

    secret: Mapping[str, str] = field(default_factory=dict)
    public: Mapping[str, str] = field(default_factory=dict)
    template: tuple[str, str] | None = None
    main: str = ""
    submitted: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()


def grader_of(
    upload: Upload, present: FunctionGrader | None, language: Language, hints: Sequence[str]
) -> tuple[FunctionGrader, str | None]:
    """With its new template, if any. `hints` are likely stems of the contestant's file name."""
    for name in (*upload.secret, *upload.public, *upload.submitted):
        if not _FILE_NAME.fullmatch(name):
            raise RefusalError(say("Rename {name}: use only letters, digits, dots and dashes.", name=name))
    old = present or FunctionGrader("", {}, ())
    secret, public = dict(old.files), dict(old.public)
    for path in upload.removed:
        side, _, name = path.partition("/")
        if {"secret": secret, "public": public}.get(side, {}).pop(name, None) is None:
            raise NotFoundError(say("There is no such file."))
    # A header that was the same on both sides stays so, unless its next version may hold a secret.
    shared = {
        name for name in public if public[name] == secret.get(name) and name.endswith(tuple(language.headers))
    }
    secret |= upload.secret
    public |= {name: text for name, text in upload.secret.items() if name in shared and _only_declares(text)}
    public |= upload.public
    secret |= {
        name: text
        for name, text in upload.public.items()
        if name not in upload.secret
        and (name in shared or (name not in secret and name.endswith(tuple(language.headers))))
    }

    # A module that the present main file uses does not take its place, whatever it holds.
    starting = [
        name
        for name in _starting(upload.secret, language)
        if name == old.main or stem(name) not in _mentioned(secret.get(old.main, ""), language)
    ]
    main = upload.main or (
        old.main if old.main in secret and not starting else _main(starting, secret, language)
    )
    if main not in secret or not main.endswith(language.endings):
        raise RefusalError(say("The main file {name} is not among the grader's sources.", name=main))
    if main != old.main and main in upload.secret and old.main not in upload.secret:
        secret.pop(old.main, None)
    _name_sample_grader(public, main, old.main, upload, language)
    if not present:
        public = _bare_headers(secret) | public

    named = [stem(upload.template[0])] if upload.template else []
    submitted = upload.submitted or old.submitted or (_submitted(secret, language, [*named, *hints]),)
    _check_submitted(submitted, secret, language)
    template = upload.template[1] if upload.template else None
    if submitted[0] in upload.public:
        template = template or upload.public[submitted[0]]
        del public[submitted[0]]
    return FunctionGrader(main, secret, submitted, public, old.prelude), template


def _starting(texts: Mapping[str, str], language: Language) -> list[str]:
    return [
        name for name in texts if name.endswith(language.endings) and re.search(language.main, texts[name])
    ]


def _main(starting: list[str], secret: Mapping[str, str], language: Language) -> str:
    sources = starting or [name for name in secret if name.endswith(language.endings)]
    for choice in (sources, [name for name in sources if stem(name).lower() in _USUAL_MAINS]):
        if len(choice) == 1:
            return choice[0]
    if not sources:
        raise RefusalError(say("A grader needs a source file in {language}.", language=language.name))
    raise RefusalError(say("Say which is the grader's main file: {names}.", names=", ".join(sources)))


def _name_sample_grader(
    public: dict[str, str], main: str, old_main: str, upload: Upload, language: Language
) -> None:
    """Runs on a contestant's own input look for it under the main file's name."""
    samples = [name for name in _starting(upload.public, language) if _SAMPLE_GRADER.search(name)]
    if len(samples) == 1 and main not in upload.public:
        public[main] = public.pop(samples[0])
    if old_main != main and old_main in public and old_main not in upload.public:
        public.setdefault(main, public.pop(old_main))


def _bare_headers(secret: Mapping[str, str]) -> dict[str, str]:
    """A lone header that only declares things tells contestants what to write, and holds no secret."""
    headers = {name: text for name, text in secret.items() if name.endswith((".h", ".hpp"))}
    return headers if len(headers) == 1 and all(map(_only_declares, headers.values())) else {}


def _only_declares(header: str) -> bool:
    return not _MORE_THAN_DECLARATIONS.search(_COMMENT.sub("", header))


def _submitted(secret: Mapping[str, str], language: Language, hints: Sequence[str]) -> str:
    ending = language.endings[0]
    unknown = _unknown_names("\n".join(secret.values()), secret, language)
    hinted = [name for name in unknown if stem(name).lower() in map(str.lower, hints)]
    for choice in (hinted, unknown):
        if len(choice) == 1:
            return choice[0] if "." in choice[0] else choice[0] + ending
    if unknown or not ((language.headers and language.links_sources) or ending not in _MENTIONS):
        raise RefusalError(
            say(
                "Give the name by which the grader knows the contestant's file, such as {name}.",
                name=f"task{ending}",
            )
        )
    # It is only linked, so any name will do.
    headers = [stem(name) for name in secret if name.endswith(tuple(language.headers))]
    names = (stem(name) + ending for name in (*headers * (len(headers) == 1), *hints, "solution"))
    return next(name for name in names if name not in secret and _FILE_NAME.fullmatch(name))


def _mentioned(text: str, language: Language) -> list[str]:
    pattern = _MENTIONS.get(language.endings[0])
    matches = re.finditer(pattern, text) if pattern else ()
    found = (group for match in matches for group in match.groups() if group)
    return list(dict.fromkeys(name.strip() for group in found for name in group.split(",")))


def _unknown_names(text: str, files: Collection[str], language: Language) -> list[str]:
    """The files, modules and classes that the grader uses, and that neither it nor the language has."""
    ending = language.endings[0]
    known = {*_STANDARD.get(ending, "").lower().split(), *(stem(name).lower() for name in files)}
    if _MENTIONS.get(ending) == _CLASSES:
        declared = re.findall(r"\b(?:class|new)\s+(\w+)\s*[{<]|[\w>\]]\s+(\w+)\s*[=;,):]", text)
        known |= {name.lower() for pair in declared for name in pair}
    return [
        name
        for name in _mentioned(text, language)
        if (
            name not in files and name.endswith(language.endings)
            if "." in name
            else name.lower() not in known
        )
    ]


def _check_submitted(submitted: Iterable[str], secret: Mapping[str, str], language: Language) -> None:
    for name in submitted:
        if not name.endswith(language.endings):
            raise RefusalError(
                say(
                    "The contestant's file {name} must end with {ending}.",
                    name=name,
                    ending=language.endings[0],
                )
            )
        if name in secret:
            raise RefusalError(
                say("{name} is the contestant's file, so it cannot be one of the grader's.", name=name)
            )
