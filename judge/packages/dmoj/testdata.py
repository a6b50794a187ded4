"""The files of each case: beside init.yml, in its archive, or made by a generator."""

import posixpath
from collections.abc import Sequence
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.errors import InputError
from judge.languages import Source
from judge.packages.archives import MOST_BYTES
from judge.packages.cms.settings import file_name, flag
from judge.packages.copying import Copier
from judge.packages.dmoj import programs
from judge.packages.dmoj.cases import tidied
from judge.packages.dmoj.checking import LIMIT_KEYS
from judge.packages.generating import PRINTED, generate_files
from judge.packages.headers import require_testlib
from judge.packages.kattis.package import LARGEST_TEXT, Package
from judge.packages.kattis.settings import Settings
from judge.packages.listings import one_or_more, text_member
from judge.packages.members import Member
from judge.problem import Test
from judge.progress import Progress


class TestFiles:
    def __init__(self, engine: Engine, package: Package, archived: Sequence[Member], folder: Path) -> None:
        self._engine, self._package, self._folder = engine, package, folder
        self._archived = {member.name: member for member in archived}
        self._generators: dict[str, Source] = {}
        self._generated_bytes = 0

    def read(self, cases: Sequence[Settings], progress: Progress) -> list[Test]:
        tests, copier = [], Copier(self._folder)
        for number, case in enumerate(cases, 1):
            given, answer = self._members(case, self._folder / f"generated-{number}")
            if flag(case, "binary_data", default=False):
                files = self._folder / f"binary-{number}.in", self._folder / f"binary-{number}.out"
                given.copy_bytes(files[0])
                answer.copy_bytes(files[1])
            else:
                files = copier.pair(given, answer)
            name = posixpath.basename(case.text("in")).removesuffix(".txt").removesuffix(".in") or str(number)
            tests.append(Test(name, *files, files=tuple((link, files[0]) for link in _links_to_input(case))))
            stage = say("Generating the tests") if "generator" in case else say("Reading the tests")
            progress(stage, number, len(cases))
        self._package.notes += copier.finish()
        return tests

    def _member(self, case: Settings, key: str) -> Member | None:
        name = case.text(key)
        if name in self._archived and name not in self._package.files:
            return self._archived[name]
        return programs.member_named(self._package, name) if name else None

    def _members(self, case: Settings, folder: Path) -> tuple[Member, Member]:
        """The generator makes whichever of the two the case does not name."""
        given, answer = self._member(case, "in"), self._member(case, "out")
        if "generator" in case and given and ("generator_args" in case or "generator_in" in case):
            raise case.wrong("in", say("left out where the generator is told what to make"))
        made = (
            self._generate(case, folder, with_answer=not answer)
            if "generator" in case and not (given and answer)
            else {}
        )
        nothing = text_member("nothing", "")
        return given or made.get(PRINTED, nothing), answer or made.get(programs.ANSWER_FILE, nothing)

    def _generate(self, case: Settings, folder: Path, *, with_answer: bool) -> dict[str, Member]:
        written = case.values["generator"]
        settings = (
            case.section("generator")
            if isinstance(written, dict)
            else Settings(case.file, {"source": written}, "generator.")
        )
        settings = tidied(settings, ("source", "language", "flags", "args", *LIMIT_KEYS))
        if (key := repr(written)) not in self._generators:
            self._generators[key] = programs.read_program(self._package, settings, "source", "language")
            require_testlib(self._engine, self._generators[key])
        generator = (
            programs.answering_in_a_file(self._generators[key]) if with_answer else self._generators[key]
        )
        stdin = self._member(case, "generator_in")
        arguments = one_or_more(case, "generator_args") or one_or_more(settings, "args")
        made = generate_files(
            self._engine,
            generator,
            arguments,
            stdin.read(16 * LARGEST_TEXT) if stdin else b"",
            programs.ANSWER_FILE,
            folder,
        )
        self._generated_bytes += sum(each.size for each in made.values())
        if self._generated_bytes > MOST_BYTES:
            raise InputError(say("The generated tests are larger than {most} MiB.", most=MOST_BYTES >> 20))
        return made


def _links_to_input(case: Settings) -> list[str]:
    links = case.section("symlinks")
    for name in links.values:
        if links.text(name) not in ("/dev/stdin", "/dev/fd/0"):
            raise links.unsupported(name, links.text(name))
        file_name(Settings(case.file, {"symlinks": name}), "symlinks")
    return list(links.values)
