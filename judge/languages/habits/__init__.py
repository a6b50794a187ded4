"""What Windows compilers accept and ours do not, as changes to a compile.

A change that could harm a right program waits until the compiler has complained.
docs/developers/languages.md has the keys.
"""

import dataclasses
import functools
import posixpath
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from judge.languages.language import Language
from judge.languages.source import is_binary

_FOLDER = Path(__file__).parent
_GROUP = re.compile(r"\\(p?)(\d)")


@dataclass(frozen=True, eq=False)
class Habit:
    when: str | None = None
    unless: str = ""
    warned: bool = False
    mentions: str = ""
    lacks: str = ""
    flags: Sequence[str] = ()
    files: Mapping[str, str] = field(default_factory=dict)
    pattern: str = ""
    replacement: str = ""
    in_literals: bool = False
    moved: bool = False
    guess: bool = False
    advice: str = ""


@functools.cache
def habits_identity(names: tuple[str, ...]) -> str:
    """Changes with the habits and their files, and costs a start less than reading them as TOML would."""
    paths = (
        path for name in names for path in (_FOLDER / f"{name}.toml", *sorted((_FOLDER / name).glob("*.*")))
    )
    return "".join(path.read_text("utf-8") for path in paths)


@functools.cache
def _read(name: str) -> list[Habit]:
    table = tomllib.loads((_FOLDER / f"{name}.toml").read_text("utf-8"))

    def habit(entry: dict[str, Any]) -> Habit:
        if names := entry.pop("undeclared", None):
            entry = (
                table["undeclared"] | {"when": table["undeclared"]["when"].replace("{names}", names)} | entry
            )
        return Habit(**entry)

    return [habit(entry) for entry in table["habits"]]


def code_of(text: str, language: Language) -> str:
    """The text with its comments and strings blanked, so that every position stays."""
    if not language.literals:
        return text
    return re.sub(language.literals, lambda literal: re.sub(".", " ", literal[0]), text)


@dataclass(frozen=True)
class Draft:
    """What the compiler gets: the source's `texts`, the files that habits have `added`, and `flags`."""

    language: Language
    texts: Mapping[str, str]
    flags: tuple[str, ...] = ()
    added: Mapping[str, str] = field(default_factory=dict)
    tried: frozenset[tuple[object, str, str]] = field(default=frozenset(), compare=False)

    def foreseen(self) -> Self:
        """With the habits that the text alone shows."""
        draft = self
        for habit in self._habits():
            if habit.when is None:
                draft = draft._with(habit, "")
        return draft

    def mended(self, output: str, *, built: bool) -> Self:
        """With the habits that the compiler's output shows."""
        draft = self
        for habit in self._habits():
            if habit.when is not None and not (habit.guess or habit.advice) and (habit.warned or not built):
                draft = draft._with(habit, output)
        return draft.foreseen()

    def guessed(self, output: str) -> Self:
        """With the next thing to try that the output gives no sure sign of."""
        for retry in self.language.retries:
            if retry.flag not in self.flags and re.search(retry.when, output):
                return dataclasses.replace(self, flags=(*self.flags, retry.flag))
        drafts = (self._with(habit, output) for habit in self._habits() if habit.guess)
        return next((draft for draft in drafts if draft != self), self)

    def advice(self, output: str) -> Iterator[tuple[str, int, str]]:
        """The name of each habit that cannot be mended, with its line and the code that shows it."""
        errors = re.sub(r"(?im)^.*\bwarning\b.*", "", output)
        for habit in self._habits():
            for name, _ in self._places(habit, output) if habit.advice else ():
                code = code_of(self.texts[name], self.language)
                blamed = re.findall(
                    rf"{re.escape(posixpath.basename(name))}(?:[:(]|\", line )(\d{{1,9}})", errors
                )
                lines = code.split("\n")
                for line in (int(number) for number in blamed if 0 < int(number) <= len(lines)):
                    if found := re.search(habit.pattern, lines[line - 1]):
                        yield habit.advice, line, found[0]

    def _habits(self) -> Iterator[Habit]:
        return (habit for name in self.language.habits for habit in _read(name))

    def _places(self, habit: Habit, output: str) -> Iterator[tuple[str, str]]:
        """Each file that has the habit, with the word that its pattern has caught."""
        if habit.unless and re.search(habit.unless, output):
            return
        endings = (*self.language.endings, *self.language.headers)
        names = [name for name, text in self.texts.items() if name.endswith(endings) and not is_binary(text)]
        blamed = [name for name in names if posixpath.basename(name) in output]
        for word in _caught(habit.when or "", output):
            for name in blamed or names:
                text = self.texts[name]
                if not (habit.lacks and re.search(habit.lacks.replace("{1}", word), text)):
                    found = _caught(habit.mentions.replace("{1}", word), text)
                    yield from ((name, word or each) for each in found)

    def _with(self, habit: Habit, output: str) -> Self:
        texts, flags, added, tried = dict(self.texts), list(self.flags), dict(self.added), set(self.tried)
        for name, word in self._places(habit, output):
            if (habit, name, word) in tried:
                continue
            tried.add((habit, name, word))
            flags += [flag.replace("{1}", word) for flag in habit.flags]
            for target, bundled in habit.files.items():
                added[target.replace("{1}", word)] = (_FOLDER / bundled).read_text("utf-8")
            if habit.pattern:
                texts[name] = self._rewritten(texts[name], habit, word)
        return dataclasses.replace(
            self, texts=texts, flags=tuple(dict.fromkeys(flags)), added=added, tried=frozenset(tried)
        )

    def _rewritten(self, text: str, habit: Habit, word: str) -> str:
        def group(match: re.Match[str], reference: re.Match[str]) -> str:
            original = text[slice(*match.span(int(reference[2])))]
            return self._path(original) if reference[1] else original

        searched = text if habit.in_literals else code_of(text, self.language)
        parts, moved, done = [], "", 0
        for match in re.finditer(habit.pattern.replace("{1}", word), searched):
            new = _GROUP.sub(functools.partial(group, match), habit.replacement)
            if habit.moved:
                line = text.count("\n", 0, match.start()) + 1
                moved, new = f"{moved}\n#line {line}\n{new}", re.sub(".", " ", match[0])
            parts += [text[done : match.start()], new]
            done = match.end()
        return "".join(parts) + text[done:] + moved

    def _path(self, written: str) -> str:
        """As Windows reads it: with either slash, in any case. The system's headers are in lower case."""
        path = re.sub(r"[\\/]+", "/", written)
        tail = re.sub(r"^(\.\.?/)+", "", path)
        own = (name[-len(tail) :] for name in self.texts if f"/{name}".lower().endswith(f"/{tail}".lower()))
        return path.removesuffix(tail) + next(own, tail.lower())


def _caught(pattern: str, text: str) -> list[str]:
    """The first group of each match, or an empty word for a pattern that has none."""
    if not re.compile(pattern).groups:
        return [""] if re.search(pattern, text) else []
    return list(dict.fromkeys(match[1] or "" for match in re.finditer(pattern, text)))
