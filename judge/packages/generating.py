"""Makes the tests of a package that ships generators in their place."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from checkers.messages import say
from judge.engine import Engine
from judge.engine.parallel import in_parallel
from judge.errors import InputError, JudgeError
from judge.jury import JuryProgram, Reference
from judge.languages import Source
from judge.packages.archives import MOST_BYTES
from judge.problem import Problem, Test
from judge.progress import Progress


@dataclass(frozen=True)
class Recipe:
    """What `generator` prints becomes `target`. `name` is for messages."""

    name: str
    target: Path
    generator: Source
    arguments: tuple[str, ...] = ()


def make_inputs(engine: Engine, recipes: Sequence[Recipe], progress: Progress) -> None:
    room = _Room()

    def make(own: Engine, recipe: Recipe) -> None:
        try:
            JuryProgram(own, recipe.generator).write(recipe.target, arguments=recipe.arguments)
        except JudgeError as error:
            raise _not_made(recipe.name, error) from error
        room.take(recipe.target)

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
            Reference(own, problem).answer(test)
        except JudgeError as error:
            raise _not_made(test.name, error) from error
        room.take(test.answer)

    if problem.interactor:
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


@dataclasses.dataclass
class _Room:
    """Generated tests are bounded like those of an archive."""

    sizes: list[int] = dataclasses.field(default_factory=list)

    def take(self, made: Path) -> None:
        self.sizes.append(made.stat().st_size)
        if sum(self.sizes) > MOST_BYTES:
            raise InputError(say("The generated tests are larger than {most} MiB.", most=MOST_BYTES >> 20))
