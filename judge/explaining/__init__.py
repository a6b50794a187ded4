"""Finds a small valid input on which a solution fails. docs/organizers/explaining.md has the rules."""

from dataclasses import dataclass

from checkers.messages import NOTHING, Message, say
from judge.building.inclusion import compile_as_judged
from judge.engine import Engine
from judge.errors import InputError, JudgeError
from judge.explaining.examining import Effort, FailingCase
from judge.explaining.oracle import CACHED
from judge.explaining.pictures import draw
from judge.explaining.search import Search
from judge.languages import Source
from judge.problem import Batch, Kind, Problem
from judge.progress import Progress, silent
from judge.sandbox import MIB, cores

_MOST_CACHED_BYTES = 256 * MIB


@dataclass(frozen=True)
class Explanation:
    """`message` is the reason that the `case` fails, or else says how much was tried."""

    case: FailingCase | None
    message: Message
    effort: Effort
    picture: str | None = None


def obstacle(
    *, generator: object, validators: object, reference: object, interactor: object, kind: Kind | None = None
) -> Message:
    """Why a problem with these programs cannot be explained, if it cannot."""
    if interactor:
        return say("No failing case can be searched for in an interactive problem.")
    if kind and not isinstance(kind, Batch):
        return say("No failing case can be searched for in this kind of task.")
    if not (generator and validators and reference):
        return say(
            "To search for a failing case, a problem needs a generator, a validator and a reference solution."
        )
    return NOTHING


@cores.staying()
def explain(
    engine: Engine, problem: Problem, source: Source, progress: Progress = silent, *, thorough: bool = False
) -> Explanation:
    if reason := obstacle(
        generator=problem.generator,
        validators=problem.validators,
        reference=problem.reference,
        interactor=problem.interactor,
        kind=problem.kind,
    ):
        raise InputError(reason)
    progress(say("Compiling"), 0, 100)
    compilation = compile_as_judged(engine, problem, source)
    if compilation.program is None:
        reason = say("{cause}\n{output}", cause=compilation.message, output=compilation.output)
        raise InputError(say("{name} does not compile.", name=source.name), reason)
    with engine.cache.temporary() as folder:
        search = Search(engine, problem, compilation.program, folder, progress, thorough=thorough)
        case, effort = search.smallest_case(), search.examiner.effort
    search.oracle.save()
    engine.cache.trim(CACHED, _MOST_CACHED_BYTES)
    if case:
        return Explanation(case, case.message, effort, draw(engine, problem, case))
    if effort.undecided and not effort.tried:
        raise JudgeError("The reference solution or the checker failed on every generated input.")
    return Explanation(None, _account_of(effort, search.unconfirmed), effort)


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
    )
    for count, remark in remarks:
        if count:
            account = say("{account} {remark}: {count}.", account=account, remark=remark, count=count)
    return account
