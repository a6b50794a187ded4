"""Makes the tests of a package that ships generators in their place."""

import glob
import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from checkers.messages import say
from judge.engine import Engine
from judge.engine.parallel import in_parallel
from judge.errors import InputError, JudgeError
from judge.jury import JuryProgram
from judge.kinds.answering import needs_answers, write_answer
from judge.languages import Source
from judge.packages.archives import MOST_BYTES
from judge.packages.members import Member
from judge.problem import GeneratorCall, Problem, Test
from judge.progress import Progress
from judge.sandbox import MIB, Content, Limits, Stop

PRINTED = "printed"
_LIMITS = Limits(
    cpu_seconds=60,
    wall_seconds=120,
    memory_bytes=2048 * MIB,
    output_bytes=1024 * MIB,
    disk_bytes=1024 * MIB,
    stack_bytes=256 * MIB,
)


@dataclass(frozen=True)
class Recipe:
    """What `generator` prints becomes `target`. `name` is for messages.

    It finds `files` in its folder. Those of `written` that it leaves there are saved too, even over `target`.
    While it fails, it is run again with each of the arguments in `retries`.
    """

    name: str
    target: Path
    generator: Source
    arguments: tuple[str, ...] = ()
    files: Mapping[str, Path] = field(default_factory=dict)
    written: Mapping[str, Path] = field(default_factory=dict)
    retries: tuple[tuple[str, ...], ...] = ()


def calls_of(recipes: Iterable[Recipe]) -> tuple[GeneratorCall, ...]:
    return tuple(GeneratorCall(each.generator, each.arguments) for each in recipes if not each.files)


class _Generator(JuryProgram):
    def follow(self, recipe: Recipe) -> set[Path]:
        """Returns the files that it made."""
        tries = [recipe.arguments, *recipe.retries]
        while True:
            with self._engine.run(self._program, _LIMITS, b"", tries.pop(0), recipe.files, self._slot) as run:
                if tries and not run.succeeded and run.stop is Stop.NONE:
                    continue
                self._require_success(run)
                made = {_saved(run.output, recipe.target)}
            left = self.collect([glob.escape(name) for name in recipe.written])
            return made | {_saved(file, recipe.written[name]) for name, file in left}

    def files(
        self, arguments: Sequence[str], stdin: Content, pattern: str
    ) -> Iterator[tuple[str, IO[bytes]]]:
        with self._engine.run(self._program, _LIMITS, stdin, arguments, slot=self._slot) as run:
            self._require_success(run)
            yield PRINTED, run.output
        yield from self.collect([pattern])


def generate_files(
    engine: Engine, generator: Source, arguments: Sequence[str], stdin: Content, pattern: str, folder: Path
) -> dict[str, Member]:
    """The files that match `pattern`, by name, and its output as PRINTED. They go in the new `folder`."""
    folder.mkdir()
    try:
        files = _Generator(engine, generator).files(arguments, stdin, pattern)
        return {
            name: Member.of_file(f"{generator.name}: {name}", _saved(file, folder / str(number)))
            for number, (name, file) in enumerate(files)
        }
    except JudgeError as error:
        raise _not_made(" ".join([generator.name, *arguments])[:200], error) from error


def _saved(content: IO[bytes], target: Path) -> Path:
    with open(target, "wb") as file:
        shutil.copyfileobj(content, file)
    return target


def make_inputs(engine: Engine, recipes: Sequence[Recipe], progress: Progress) -> None:
    room = _Room()

    def make(own: Engine, recipe: Recipe) -> None:
        try:
            made = _Generator(own, recipe.generator).follow(recipe)
        except JudgeError as error:
            raise _not_made(recipe.name, error) from error
        for path in made:
            room.take(path)

    # One recipe for each generator first, or two threads would compile the same one.
    first = {recipe.generator.name: recipe for recipe in reversed(recipes)}
    others = [recipe for recipe in recipes if first[recipe.generator.name] is not recipe]
    in_parallel(engine, make, list(first.values()), say("Compiling the generators"), progress)
    in_parallel(engine, make, others, say("Generating the tests"), progress)


def make_answers(engine: Engine, problem: Problem, progress: Progress) -> None:
    """Writes each answer file that does not exist yet, with the problem's reference solution."""
    missing = list({test.answer: test for test in problem.tests() if not test.answer.exists()}.values())
    room = _Room()

    def make(own: Engine, test: Test) -> None:
        try:
            write_answer(own, problem, test)
        except JudgeError as error:
            raise _not_made(test.name, error) from error
        room.take(test.answer)

    if not needs_answers(problem):
        for test in missing:
            test.answer.touch()
    elif missing and not problem.reference:
        raise InputError(
            say("{name} has no answer file, and the problem has no reference solution.", name=missing[0].name)
        )
    elif missing:
        make(engine, missing[0])
        in_parallel(engine, make, missing[1:], say("Working out the answers"), progress)


def _not_made(name: str, error: JudgeError) -> InputError:
    return InputError(say("The test {name} could not be made: {reason}", name=name, reason=str(error)))


@dataclass
class _Room:
    """Generated tests are bounded like those of an archive."""

    sizes: list[int] = field(default_factory=list)

    def take(self, made: Path) -> None:
        self.sizes.append(made.stat().st_size)
        if sum(self.sizes) > MOST_BYTES:
            raise InputError(say("The generated tests are larger than {most} MiB.", most=MOST_BYTES >> 20))
