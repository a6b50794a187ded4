"""Why a program is too slow: how its time grows with the input, or a small input on which it never ends."""

from dataclasses import dataclass
from itertools import chain

from checkers.messages import NOTHING, Message, say
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.explaining import references
from judge.explaining.growth import fitting, ladders, wording
from judge.explaining.growth.fitting import Timing
from judge.explaining.growth.ladders import Ladder
from judge.explaining.growth.sweeping import Sweep
from judge.explaining.oracle import Oracle
from judge.explaining.secrecy import SecretTests
from judge.explaining.shaped_search import ShapeOracle
from judge.explaining.shapes.model import Shape
from judge.problem import Problem
from judge.progress import Progress
from judge.sandbox import Stop
from judge.verdicts import Verdict

# The verdicts that timing a program can explain.
OVER_LIMITS = (Verdict.TLE, Verdict.MLE, Verdict.OLE)

_SHORT_INPUT_BYTES = 500
_MOST_SHOWN, _MOST_SHORT = 10, 5


@dataclass(frozen=True)
class Forecast:
    size: int
    seconds: float


@dataclass(frozen=True)
class Growth:
    """`forecast` is not measured, but follows from the `timings`. `meaning` says what their size N is.

    With an `input`, the program passes a limit even on that small one, and there are no timings.
    """

    message: Message
    limit_seconds: float
    timings: tuple[Timing, ...] = ()
    forecast: Forecast | None = None
    meaning: Message = NOTHING
    input: bytes | None = None


def measure(
    engine: Engine, problem: Problem, program: Program, shape: Shape | None, progress: Progress
) -> Growth:
    """The inputs are those of the problem's generator, or failing that, those of the shape."""
    with engine.cache.temporary() as folder:
        oracle = (
            Oracle(engine, problem, folder, deputize=False)
            if problem.validators
            else ShapeOracle(engine, problem, folder, shape, deputize=True)
        )
        reference, secret_tests = _reference_for(engine, problem, program), SecretTests(problem)

        def may_use(given: bytes) -> bool:
            return given not in secret_tests and oracle.is_valid(given)

        for ladder in ladders.all_of(engine, problem, oracle, shape):
            sweep = Sweep(engine, problem, program, reference, may_use, progress)
            sweep.climb(ladder)
            oracle.save()
            if len(sweep.timings) > 1 or sweep.overrun:
                return _told(sweep, ladder)
    return Growth(wording.NO_INPUTS, problem.limits(program.toolchain.language).cpu_seconds)


def _reference_for(engine: Engine, problem: Problem, program: Program) -> Program:
    """If possible one whose language is no slower, so that the curves differ by their method."""
    right, pace = references.trusted(engine, problem), program.toolchain.language.time_factor
    _, first = next(right)
    others = chain([first], (each for _, each in right))
    return next((each for each in others if each.toolchain.language.time_factor <= pace), first)


def _told(sweep: Sweep, ladder: Ladder) -> Growth:
    timings, overrun, limit = sweep.timings, sweep.overrun, sweep.limit
    law, forecast = fitting.law_of(timings), None
    if law:
        size = ladder.largest or timings[-1].size
        forecast = Forecast(size, law.at(size))
        message = wording.of_law(law, size, limit)
    elif overrun and len(overrun.input) <= _SHORT_INPUT_BYTES and (stop := sweep.stop_on(overrun.input)):
        return Growth(wording.of_small_input(stop, limit), limit, input=overrun.input)
    else:
        message = wording.of_no_law(timings, limit) if timings else NOTHING
    if overrun and overrun.stop not in (Stop.CPU, Stop.WALL):
        other = wording.of_other_limit(overrun.stop, overrun.size)
        message = say("{fault} {advice}", fault=other, advice=message) if law else other
    return Growth(message, limit, _worth_showing(timings), forecast, ladder.meaning)


def _worth_showing(timings: list[Timing]) -> tuple[Timing, ...]:
    """Of those too short to measure only a few, and of those that were stopped only the first."""
    measured = fitting.measurable(timings)
    short = [each for each in timings if each.finished and each not in measured]
    stopped = [each for each in timings if not each.finished]
    shown = {*short[:: -(len(short) // _MOST_SHORT + 1)], *measured, *stopped[:1]}
    return tuple(each for each in timings if each in shown)[-_MOST_SHOWN:]
