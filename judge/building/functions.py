"""A submission built with the grader of a function task."""

import dataclasses
import posixpath
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Self

from judge.building.sources import stem
from judge.engine import Engine
from judge.engine.compiling import Compilation
from judge.errors import JudgeError
from judge.languages import Language, Source
from judge.languages.language import GraderRules
from judge.languages.source import carried
from judge.problem import FunctionGrader

_PRELUDE = "_prelude.h"


def public_twin(grader: FunctionGrader, language: Language) -> FunctionGrader:
    """The sample grader, where there is one. A secret source that would be linked in is no part of it."""
    if grader.main not in grader.public:
        return grader
    linked = tuple(language.extensions) if language.links_sources else ()
    kept = {name: text for name, text in grader.files.items() if not name.endswith(linked)}
    public = {name: text for name, text in grader.public.items() if name not in grader.submitted}
    return dataclasses.replace(grader, files=kept | public)


@dataclass(frozen=True)
class Assembly:
    """`own` are the contestant's files, by the names that the grader knows. `source` gives the rest."""

    source: Source
    rules: GraderRules
    grader: FunctionGrader
    own: Mapping[str, str]

    @classmethod
    def of(cls, source: Source, rules: GraderRules, grader: FunctionGrader) -> Self:
        nothing = cls(source, rules, grader, {})
        own = {name: text for name, text in source.library.items() if not nothing._is_jurys(name)}
        free = [name for name in grader.submitted if name not in own]
        main = source.name if source.name in free else next(iter(free), source.language.source)
        return cls(source, rules, grader, {**nothing.blank().own, **own, main: source.text})

    def blank(self) -> Self:
        """With a submission that defines nothing."""
        own = {
            name: "" if self.is_included(name) else self.rules.blank.replace("{name}", stem(name))
            for name in self.grader.submitted
        }
        return dataclasses.replace(self, own=own)

    def with_flag(self, flag: str) -> Self:
        recipe = dataclasses.replace(self.source.recipe, flags=(*self.source.recipe.flags, flag))
        return dataclasses.replace(self, source=dataclasses.replace(self.source, recipe=recipe))

    def is_included(self, name: str) -> bool:
        """Whether the file's text is taken into another file, instead of being compiled by itself."""
        return self.source.language.is_included(name, (*self.grader.files.values(), *self.own.values()))

    @property
    def has_secrets(self) -> bool:
        return any(self.grader.public.get(name) != text for name, text in self.grader.files.items())

    @property
    def links(self) -> bool:
        """Whether the grader can be compiled without the submission."""
        included = (self.source.language.is_included(name, self.grader.files.values()) for name in self.own)
        return bool(self.rules.force_include) and not any(included)

    def whole(self) -> Source:
        """For one compile of everything, whose output may quote the grader."""
        grader = self.grader
        own = {
            name: grader.prelude + "\n" * bool(grader.prelude) + text if name in grader.submitted else text
            for name, text in self.own.items()
        }
        secret = self._sources(grader.files)
        flags = [each for flag in self.rules.flags for each in (secret if flag == "{secret}" else [flag])]
        files = {**grader.files, **own}
        linked = self._sources(files) if self.source.language.links_sources else []
        return self._part(grader.main, files, flags, linked)

    def without_secrets(self) -> Source:
        """For a compile that can quote nothing secret: with the sample grader, or with a bare outline."""
        grader, endings = self.grader, self.source.language.endings
        files = {name: grader.public.get(name, text) for name, text in self._headers().items()}
        if grader.main in grader.public:
            files |= {name: text for name, text in grader.public.items() if name.endswith(endings)}
        else:
            kept = [self.rules.outline.replace("{name}", re.escape(stem(name))) for name in self.own]
            kept += filter(None, map(self.source.language.including, (*files, *self.own)))
            found = re.finditer("|".join(kept), grader.files[grader.main])
            files[grader.main] = "\n".join(line[0].strip() for line in found)
        return self._part(grader.main, {**files, **self.own}, [self.rules.unlinked])

    def against_declarations(self) -> Iterator[Source]:
        """Each submitted file, after the grader's headers and its declarations of functions."""
        found = re.findall(self.rules.declaration, self.grader.files[self.grader.main])
        headers = self._headers()
        files = {**headers, **self.own, _PRELUDE: "\n".join(found)}
        flags = self._forcing([*self._forgotten(headers), _PRELUDE])
        return (self._part(name, files, flags) for name in self._sources(self.own))

    def compile_in_parts(self, engine: Engine) -> tuple[Compilation, str]:
        """Returns the outcome, and what the compiler said of the submission, which saw no secret.

        The engine keeps each object file, so a grader is compiled once.
        """
        jury = []
        for name in self._sources(self.grader.files):
            compiled = engine.compile(self._part(name, self.grader.files, [self.rules.unlinked]))
            if not compiled.program:
                raise broken_grader(name, compiled)
            jury.append(compiled)
        headers = self._headers()
        public = {name: self.grader.public.get(name, text) for name, text in headers.items()}
        # A submission may count on the headers without including them.
        for forced in dict.fromkeys(((), tuple(self._forgotten(headers)))):
            own = self._own_objects(engine, headers, forced)
            failed = next((compiled for compiled in own if not compiled.program), None)
            outcome = failed or engine.compile(self._linking([*jury, *own]))
            if outcome.program:
                break
        shown = own if public == headers else self._own_objects(engine, public, forced)
        return outcome, "\n".join(compiled.output for compiled in shown).strip()

    def _own_objects(
        self, engine: Engine, headers: Mapping[str, str], forced: Iterable[str]
    ) -> list[Compilation]:
        files = {**headers, **self.own}
        if self.grader.prelude:
            files[_PRELUDE], forced = self.grader.prelude, (_PRELUDE, *forced)
        return [
            engine.compile(self._part(name, files, self._forcing(forced))) for name in self._sources(self.own)
        ]

    def _forcing(self, headers: Iterable[str]) -> list[str]:
        return [self.rules.unlinked, *(word for name in headers for word in (self.rules.force_include, name))]

    def _linking(self, parts: list[Compilation]) -> Source:
        contents = (content for part in parts if part.program for content in part.program.files.values())
        objects = {f"{number}.o": carried(content) for number, content in enumerate(contents)}
        return self._part("0.o", objects, [], objects)

    def _part(
        self, main: str, files: Mapping[str, str], flags: Iterable[str], linked: Iterable[str] = ()
    ) -> Source:
        base = self.source.recipe
        recipe = dataclasses.replace(
            base,
            main=main,
            flags=(*base.flags, *flags),
            linked=tuple(linked),
            secret=tuple(self.grader.files),
        )
        library = {name: text for name, text in files.items() if name != main}
        return dataclasses.replace(self.source, text=files[main], library=library, recipe=recipe)

    def _sources(self, files: Iterable[str]) -> list[str]:
        endings = self.source.language.endings
        return [name for name in files if name.endswith(endings) and not self.is_included(name)]

    def _headers(self) -> dict[str, str]:
        """The grader's files that a submission may include: its public headers, or all if none is public."""
        endings = tuple(self.source.language.headers)
        headers = {name: text for name, text in self.grader.files.items() if name.endswith(endings)}
        return {name: text for name, text in headers.items() if name in self.grader.public} or headers

    def _forgotten(self, headers: Iterable[str]) -> list[str]:
        texts = (self.grader.prelude, *self.own.values())
        if any(name in text for name in headers for text in texts):
            return []
        return [name for name in headers if name in self.grader.files[self.grader.main]]

    def _is_jurys(self, path: str) -> bool:
        """Where modules are found by name, a file with another ending or a folder could stand in for one."""
        if path in self.grader.submitted:
            return False
        names = [name.lower() for name in (*self.grader.files, *self.grader.public)]
        if self.source.language.links_sources:
            return posixpath.basename(path).lower() in names
        return stem(path.split("/")[0]).lower() in map(stem, names)


def broken_grader(name: str, compilation: Compilation) -> JudgeError:
    return JudgeError(
        f"The grader {name} does not compile. {compilation.message} {compilation.output[:1000]}"
    )
