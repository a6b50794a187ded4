"""Turns the rules of `syscalls` into a short BPF program.

The kernel compiles the filter anew for each run, in time that grows with its length. libseccomp's is nearly
twice as long, so that library only supplies the numbers here. The tests hold the two filters to be equal.
"""

import collections
import ctypes
import errno
import functools
import itertools
import struct
import sys
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from judge.sandbox import syscalls
from judge.sandbox.runs import SandboxError
from judge.sandbox.syscalls import Argument

_ALLOW, _RETURN_ERRNO, _KILL_PROCESS = 0x7FFF0000, 0x00050000, 0x80000000
_REFUSE = _RETURN_ERRNO | errno.ENOSYS
# With only these, the kernel can tell which calls are always allowed, and skips the filter for those.
_LOAD, _AND, _RETURN, _IF_EQUAL, _IF_AT_LEAST, _IF_ANY_BIT = 0x20, 0x54, 0x06, 0x15, 0x35, 0x45
_INSTRUCTION = struct.Struct("HBBI")
_WORD = 0xFFFFFFFF
# Places in `struct seccomp_data`. Of each argument, the lower half is read.
_NUMBER, _ARCHITECTURE, _ARGUMENTS = 0, 4, 16 if sys.byteorder == "little" else 20
# x32 passes for x86-64, with call numbers from here on.
_X32 = 0x40000000
_MOST_EXCEPTIONS = 4


class _Branch(NamedTuple):
    """Compares `value` with the word at `place` under `mask`, or with no place, the word last compared."""

    comparison: int
    value: int
    yes: "_Step"
    no: "_Step"
    place: int | None = None
    mask: int = _WORD


# A number is the action that the filter ends with.
_Step = _Branch | int
# What must hold for an action.
_Case = tuple[tuple[Argument, ...], int]


@functools.cache
def build_filter(*, tool: bool, forks: bool, may_delete: bool) -> bytes:
    cases: dict[int, list[_Case]] = {}
    for rule in syscalls.rules(tool=tool, forks=forks, may_delete=may_delete):
        action = _ALLOW if rule.result is None else _RETURN_ERRNO | rule.result
        conditions = tuple(filter(None, (rule.when, rule.also)))
        cases.setdefault(_number_of(rule.name), []).append((conditions, action))
    return _filter_of(cases)


@functools.cache
def launcher_filter() -> bytes:
    """Lets through whatever the launcher needs or a rule names, so it changes nothing for a run.

    It saves time: the kernel tries a run's filter in advance on each call that the earlier filters allow.
    """
    rules = syscalls.rules(tool=True, forks=True, may_delete=True)
    names = (*(rule.name for rule in rules), *syscalls.FOR_LAUNCHER)
    numbers = (*map(_number_of, names), *syscalls.NEWER_FOR_LAUNCHER.values())
    return _filter_of({number: [((), _ALLOW)] for number in numbers})


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        return ctypes.CDLL("libseccomp.so.2")
    except OSError as error:
        raise SandboxError(f"libseccomp is missing ({error}); install the package libseccomp2") from error


def _number_of(name: str) -> int:
    """Negative for a call that this architecture or this libseccomp lacks, which then stays refused."""
    return int(_library().seccomp_syscall_resolve_name(name.encode()))


def _filter_of(cases: Mapping[int, Sequence[_Case]]) -> bytes:
    numbers = range(max(cases) + 1)
    known = _by_number([_by_arguments(cases.get(number, ())) for number in numbers], numbers)
    # The number -1 is no call of any architecture.
    foreign = _Branch(_IF_EQUAL, _WORD, _REFUSE, _KILL_PROCESS)
    unknown = _Branch(_IF_AT_LEAST, _X32, foreign, _REFUSE)
    native = _Branch(_IF_AT_LEAST, numbers.stop, unknown, known, _NUMBER)
    architecture = _library().seccomp_arch_native() & _WORD
    return _assembled(_Branch(_IF_EQUAL, architecture, native, _KILL_PROCESS, _ARCHITECTURE))


def _by_arguments(cases: Sequence[_Case], loaded: int | None = None) -> _Step:
    """The action of the first case that holds. `loaded` is the argument that was last compared whole."""
    if not cases:
        return _REFUSE
    conditions, action = cases[0]
    if not conditions:
        return action
    asked = conditions[0]
    if_so = [
        (tuple(each for each in others if each != asked), result)
        for others, result in cases
        if not any(_exclude_each_other(asked, each) for each in others)
    ]
    if_not = [case for case in cases if asked not in case[0]]
    is_bit_test = asked.value == 0 or (asked.value == asked.mask and asked.mask.bit_count() == 1)
    left = asked.index if is_bit_test or asked.mask == _WORD else None
    yes, no = _by_arguments(if_so, left), _by_arguments(if_not, left)
    place = None if loaded == asked.index else _ARGUMENTS + 8 * asked.index
    if is_bit_test:
        return _Branch(_IF_ANY_BIT, asked.mask, *((yes, no) if asked.value else (no, yes)), place)
    return _Branch(_IF_EQUAL, asked.value, yes, no, place, asked.mask)


def _exclude_each_other(one: Argument, other: Argument) -> bool:
    return one.index == other.index and bool((one.value ^ other.value) & one.mask & other.mask)


def _by_number(steps: Sequence[_Step], numbers: range) -> _Step:
    """Halves `numbers` where the step changes, until all but a few of them share one."""
    usual = collections.Counter(steps[number] for number in numbers).most_common(1)[0][0]
    exceptions = [number for number in numbers if steps[number] != usual]
    edges = [number for number in numbers[1:] if steps[number] != steps[number - 1]]
    if len(exceptions) <= min(len(edges), _MOST_EXCEPTIONS):
        for number in exceptions:
            usual = _Branch(_IF_EQUAL, number, steps[number], usual)
        return usual
    middle = min(edges, key=lambda edge: abs(2 * edge - numbers.start - numbers.stop))
    lower, upper = range(numbers.start, middle), range(middle, numbers.stop)
    return _Branch(_IF_AT_LEAST, middle, _by_number(steps, upper), _by_number(steps, lower))


def _assembled(first: _Step) -> bytes:
    """Written from the end, since jumps only go forward. Equal steps are written once."""
    backwards: list[tuple[int, int, int, int]] = []

    @functools.cache
    def write(step: _Step) -> int:
        if isinstance(step, int):
            backwards.append((_RETURN, 0, 0, step))
            return len(backwards)
        yes, no = write(step.yes), write(step.no)
        backwards.append((step.comparison, len(backwards) - yes, len(backwards) - no, step.value))
        if step.mask != _WORD:
            backwards.append((_AND, 0, 0, step.mask))
        if step.place is not None:
            backwards.append((_LOAD, 0, 0, step.place))
        return len(backwards)

    write(first)
    # This refuses a jump of over 255 instructions, and a mask of over 32 bits.
    return b"".join(itertools.starmap(_INSTRUCTION.pack, reversed(backwards)))
