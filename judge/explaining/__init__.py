"""Finds a small valid input on which a solution fails. docs/organizers/explaining.md has the rules."""

import dataclasses
from dataclasses import dataclass

from checkers.messages import NOTHING, Message, say
from judge.engine import Engine
from judge.engine.compiling import Program
from judge.errors import InputError, JudgeError
from judge.explaining import references
from judge.explaining.diagnosing import Fault, diagnose
from judge.explaining.differences import Difference, first_difference
from judge.explaining.examining import Effort, FailingCase
from judge.explaining.generating import GeneratorError
from judge.explaining.growth import Growth, measure
from judge.explaining.oracle import CACHED
from judge.explaining.pictures import draw
from judge.explaining.search import Search
from judge.explaining.shaped_search import ShapedSearch
from judge.explaining.shapes import learning
from judge.explaining.shapes.model import Shape
from judge.languages import Source
from judge.problem import Batch, Kind, Problem
from judge.progress import Progress, silent
from judge.sandbox import MIB, cores
from judge.verdicts import Verdict

NOT_VALIDATED = say(
    "No validator checked this input. It keeps everything that was found to hold in all the tests."
)

_MOST_CACHED_BYTES = 256 * MIB


class NoReferenceError(InputError):
    """The problem has no right solution that runs here, and none was given."""


@dataclass(frozen=True)
class Explanation:
    """`message` is the reason that the `case` fails, or else says how much was tried.

    Unless the case is `validated`, only the `shape` speaks for it. A shape is given only if it was used.
    """

    case: FailingCase | None
    message: Message
    effort: Effort
    picture: str | None = None
    validated: bool = True
    shape: Shape | None = None
    difference: Difference | None = None
    fault: Fault | None = None
    growth: Growth | None = None


def obstacle(
    *, generator: object, validators: object, reference: object, interactor: object, kind: Kind | None = None
) -> Message:
    """Why a problem with these programs is not prepared for a search by its own generator, if it is not."""
    if reason := kind_obstacle(interactor, kind):
        return reason
    if not (generator and validators and reference):
        return say(
            "To search for a failing case, a problem needs a generator, a validator and a reference solution."
        )
    return NOTHING


def kind_obstacle(interactor: object, kind: Kind | None) -> Message:
    """Why no search is possible, whatever programs the problem has."""
    if interactor:
        return say("No failing case can be searched for in an interactive problem.")
    if kind and not isinstance(kind, Batch):
        return say("No failing case can be searched for in this kind of task.")
    return NOTHING


@cores.staying()
def explain(
    engine: Engine,
    problem: Problem,
    source: Source,
    progress: Progress = silent,
    *,
    thorough: bool = False,
    reference: Source | None = None,
    reveal_tests: bool = False,
    second_reference: Source | None = None,
    shape: Shape | None = None,
    use_shape: bool = True,
    too_slow: bool = False,
) -> Explanation:
    """`reference` takes the place of the problem's own, and a `second_reference` must agree with it.

    Nothing but the input's shape comes from secret tests, unless the caller may see them and says so with
    `reveal_tests`. The shape is learned here if none is given. A program that is `too_slow` is timed instead.
    """
    if reason := kind_obstacle(problem.interactor, problem.kind):
        raise InputError(reason)
    progress(say("Compiling"), 0, 100)
    is_prepared = bool(
        problem.generator and problem.validators and problem.reference and not second_reference
    )
    if not is_prepared and any(test.files or test.arguments for test in problem.tests()):
        raise InputError(say("No failing case can be searched for in this kind of task."))
    for given in filter(None, (reference, second_reference)):
        references.prove(engine, problem, given)
    if reference or not is_prepared:
        problem = dataclasses.replace(problem, reference=reference or _jurys_reference(engine, problem))
    if thorough or reference:
        # Whoever asks doubts this solution, so the jury's copy of it has no say.
        others = (each for each in problem.solutions if each.source.identity() != source.identity())
        problem = dataclasses.replace(problem, solutions=tuple(others))
    program = references.compiled(engine, problem, source)
    if too_slow:
        used = _usable_shape(problem, shape, progress) if use_shape else None
        return _timed(engine, problem, source, program, used, progress)
    case, used, effort, unconfirmed = None, None, Effort(), 0
    goes_on, generator_error = reveal_tests or (thorough and use_shape), None
    with engine.cache.temporary() as folder:
        if is_prepared:
            search = Search(engine, problem, program, folder, progress, thorough=thorough)
            try:
                case = search.smallest_case()
            except GeneratorError as error:
                # An imported package's generator may follow another convention.
                generator_error = error
            search.oracle.save()
            effort, unconfirmed = search.examiner.effort, search.unconfirmed
        if not is_prepared or ((goes_on or generator_error) and case is None):
            used = _usable_shape(problem, shape, progress) if use_shape else None
            if generator_error and not (used or reveal_tests):
                raise generator_error
            shaped = ShapedSearch(
                engine,
                dataclasses.replace(problem, generator=None) if is_prepared else problem,
                program,
                folder,
                progress,
                thorough=thorough,
                reveal_tests=reveal_tests,
                shape=used,
                second_reference=second_reference,
            )
            shaped.examiner.effort = effort
            case = shaped.smallest_case()
            shaped.oracle.save()
            unconfirmed += shaped.unconfirmed
    engine.cache.trim(CACHED, _MOST_CACHED_BYTES)
    validated = bool(problem.validators)
    if case:
        difference = first_difference(case.output, case.expected) if case.verdict is Verdict.WA else None
        progress(say("Running the case with checks"), 0, 100)
        checked = diagnose(engine, problem, source, program, case.input, crashed=case.verdict is Verdict.RTE)
        return Explanation(
            case, case.message, effort, draw(engine, problem, case), validated, used, difference, checked
        )
    if effort.undecided and not effort.tried:
        raise JudgeError("The reference solution or the checker failed on every generated input.")
    account = _account_of(effort, unconfirmed)
    if use_shape and not (validated or used):
        account = say(
            "{account} The problem has no validator, and its tests show no clear shape.", account=account
        )
    return Explanation(None, account, effort, None, validated, used)


def _timed(
    engine: Engine,
    problem: Problem,
    source: Source,
    program: Program,
    shape: Shape | None,
    progress: Progress,
) -> Explanation:
    growth, fault = measure(engine, problem, program, shape, progress), None
    engine.cache.trim(CACHED, _MOST_CACHED_BYTES)
    if growth.input:
        progress(say("Running the case with checks"), 0, 100)
        fault = diagnose(engine, problem, source, program, growth.input, crashed=True)
    validated = bool(problem.validators)
    return Explanation(None, growth.message, Effort(), None, validated, shape, fault=fault, growth=growth)


def _usable_shape(problem: Problem, given: Shape | None, progress: Progress) -> Shape | None:
    progress(say("Learning the shape of the input"), 0, 100)
    shape = given or learning.from_problem(problem)
    return shape if shape and (problem.validators or not shape.doubtful) else None


def _jurys_reference(engine: Engine, problem: Problem) -> Source:
    for source, _ in references.trusted(engine, problem):
        return source
    raise NoReferenceError(say("To search for a failing case, a problem needs a right solution."))


def _account_of(effort: Effort, unconfirmed: int) -> Message:
    account = say(
        "No failing case was found. Inputs tried: {count}. Lines in the longest: {lines}.",
        count=effort.tried,
        lines=effort.longest_lines,
    )
    remarks = (
        (effort.over_limits, say("Inputs on which the program was too slow or passed another limit")),
        (unconfirmed, say("Inputs on which it failed once, but not when it was run again")),
        (effort.undecided, say("Inputs on which the problem's reference solution or checker failed")),
        (effort.disputed, say("Inputs on which the jury's solutions did not agree")),
    )
    for count, remark in remarks:
        if count:
            account = say("{account} {remark}: {count}.", account=account, remark=remark, count=count)
    return account
