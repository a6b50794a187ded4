"""The last steps of reading a task for CMS, whichever layout it came in."""

import dataclasses
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.languages import Source
from judge.packages.cms import programs
from judge.packages.cms.handouts import Handouts
from judge.packages.cms.subtasks import Case, Subtask, groups_of, write_tests
from judge.packages.generating import make_answers
from judge.packages.kattis.package import Package
from judge.packages.kattis.programs import skipping
from judge.packages.kattis.settings import Settings
from judge.packages.listings import note_memory_limit, note_time_limit
from judge.packages.members import Member
from judge.packages.public_files import PublicFiles
from judge.problem import Batch, Group, Problem, Protocol
from judge.progress import Progress
from judge.text import readable

_SAMPLES = re.compile(r"samples?|examples?|esempi", re.I)


@dataclass
class Task:
    """A package that is being read."""

    engine: Engine
    package: Package
    slug: str
    folder: Path
    progress: Progress

    def __post_init__(self) -> None:
        self.handouts = Handouts(self.package, self.folder)
        self.public = PublicFiles(self.folder, self.engine, self.package.note)
        self._public_inputs: Sequence[str] = ()

    def start(
        self, title: str, language: str, settings: Settings, *, runs_programs: bool, per_mib: int = 1
    ) -> Problem:
        """`per_mib` is how many of the settings' units of memory make one MiB."""
        # An output-only task's limits mean nothing, and are often 0.
        limits = settings if runs_programs else Settings(settings.file, {})
        if runs_programs and "time_limit" not in limits:
            note_time_limit(self.package, 1)
        if runs_programs and "memory_limit" not in limits:
            note_memory_limit(self.package, 256)
        return Problem(
            self.slug,
            {language: readable(" ".join(title.split()).encode(), 200) or self.slug},
            (),
            checker="lines",
            protocol=Protocol.CMS,
            time_limit=float(limits.number("time_limit", 1, 0.001, 600)),
            memory_limit=int(
                limits.number("memory_limit", 256 * per_mib, per_mib, 65536 * per_mib) / per_mib
            ),
            time_allowances=False,
            macros=("EVAL",),
        )

    def with_graders(self, problem: Problem, paths: Sequence[str], name: str) -> Problem:
        private = problem.interactor.library if problem.interactor else {}
        graders = programs.read_graders(self.package, paths, name, self.handouts.texts, private)
        return dataclasses.replace(
            problem,
            function_graders=graders,
            templates=programs.templates(name, self.handouts.texts),
        )

    def batch(self, outputs_only: Sequence[str], outputs_optional: Sequence[str]) -> Batch:
        """With such tests it is CMS's BatchAndOutput, which makes their inputs public."""
        self._public_inputs = outputs_optional
        return Batch(takes_outputs=bool(outputs_only or outputs_optional), outputs_only=tuple(outputs_only))

    def validator(self, *places: str) -> Source | None:
        """Judging can do without one, so one that cannot run here only gets a note."""
        with skipping(self.package):
            source = programs.find_program(self.package, *places)
            # Many are written in Python 2, and few say so.
            if source and source.language.id == "python" and not self.engine.compile(source).program:
                self.package.note(say("{name} is left out: it is not valid Python 3.", name=source.name))
                return None
            return source
        return None

    def finish(self, problem: Problem, cases: Mapping[str, Case], subtasks: Sequence[Subtask]) -> Problem:
        used = {name: cases[name] for subtask in subtasks for name in subtask.tests}
        tests = write_tests(self.engine, self.package, used, self.folder, self.progress)
        general = tuple(
            each for each in subtasks[0].validators if all(each in s.validators for s in subtasks)
        )
        problem = dataclasses.replace(problem, groups=groups_of(subtasks, tests, general), validators=general)
        make_answers(self.engine, problem, self.progress)
        if made := sum(not isinstance(case.input, Member) for case in used.values()):
            self.package.note(
                say("Tests that were made by the package's own generators: {count}.", count=made)
            )
        kind = problem.kind
        if isinstance(kind, Batch) and kind.outputs_only:
            names = (
                test.name for test in problem.tests() if test.name.rpartition("/")[2] in kind.outputs_only
            )
            kind = dataclasses.replace(kind, outputs_only=tuple(names))
        groups = tuple(
            dataclasses.replace(group, samples=self._is_public(problem, group)) for group in problem.groups
        )
        inputs = {f"input_{name}.txt": tests[name].input for name in self._public_inputs if name in tests}
        return dataclasses.replace(
            problem,
            kind=kind,
            groups=groups,
            attachments=self.handouts.paths | inputs,
            notes=tuple(self.package.notes),
        )

    def _is_public(self, problem: Problem, group: Group) -> bool:
        """A grader's or a manager's files often start with a password, even those of the examples."""
        if group.points or problem.interactor:
            return False
        called_so = bool(_SAMPLES.fullmatch(group.name))
        given = all(self.handouts.give_away(test.input) for test in group.tests)
        if not problem.function_graders:
            return given or called_so
        if given and all(self.handouts.give_away(test.answer) for test in group.tests):
            return True
        if called_so:
            self.package.note(
                say(
                    "The tests of “{name}” are hidden from contestants: they differ from the public "
                    "examples, and may hold the grader's secrets.",
                    name=group.name,
                )
            )
        return False
