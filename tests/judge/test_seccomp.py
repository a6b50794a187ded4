"""Our short filter must answer every call as the one that libseccomp makes of the same rules.

It runs nothing, so it stands outside the sandbox's suite, which the virtual machine repeats.
"""

import ctypes
import errno
import itertools
import os
import random
import struct
import sys

import pytest

from judge.sandbox import seccomp, syscalls

ALLOW, ERROR, KILL = 0x7FFF0000, 0x00050000, 0x80000000
X32, I386 = 0x40000000, 0x40000003
OTHER_ARCHITECTURE, MASKED_EQUAL = 2, 7
KINDS = [
    {"tool": False, "forks": False, "may_delete": False},
    {"tool": False, "forks": False, "may_delete": True},
    {"tool": False, "forks": True, "may_delete": False},
    {"tool": True, "forks": False, "may_delete": True},
]

library = ctypes.CDLL("libseccomp.so.2")
library.seccomp_init.restype = ctypes.c_void_p
NATIVE = library.seccomp_arch_native() & 0xFFFFFFFF


def number_of(rule):
    return library.seccomp_syscall_resolve_name(rule.name.encode())


def conditions_of(rule):
    return [each for each in (rule.when, rule.also) if each]


def libseccomps_filter(rules):
    context = ctypes.c_void_p(library.seccomp_init(ERROR | errno.ENOSYS))
    assert library.seccomp_attr_set(context, OTHER_ARCHITECTURE, ctypes.c_uint32(KILL)) == 0
    for rule in rules:
        action = ALLOW if rule.result is None else ERROR | rule.result
        tests = [struct.pack("IiQQ", c.index, MASKED_EQUAL, c.mask, c.value) for c in conditions_of(rule)]
        assert not library.seccomp_rule_add_array(
            context, action, number_of(rule), len(tests), b"".join(tests)
        )
    with open(os.memfd_create("filter"), "rb") as exported:
        assert library.seccomp_export_bpf(context, exported.fileno()) == 0
        library.seccomp_release(context)
        exported.seek(0)
        return exported.read()


def answer(program, number, arguments=(0,) * 6, architecture=NATIVE):
    """Runs the filter as the kernel does. Any instruction that the kernel cannot foresee is an error."""
    call, at, word = struct.pack("II7Q", number, architecture, 0, *arguments), 0, 0
    while True:
        code, yes, no, value = struct.unpack_from("HBBI", program, 8 * at)
        at += 1
        if code == 0x06:
            return value
        if code == 0x20:
            word = int.from_bytes(call[value : value + 4], sys.byteorder)
        elif code == 0x54:
            word &= value
        else:
            at += yes if {0x15: word == value, 0x35: word >= value, 0x45: word & value}[code] else no


def telling_arguments(rules, chance):
    """Those that fit each rule, those that miss it by one bit, and mixtures of the rules."""
    for rule in rules:
        for noise in (0, chance.getrandbits(64)):
            fitting = [noise] * 6
            for each in conditions_of(rule):
                fitting[each.index] = noise & ~each.mask | each.value
            yield fitting
            for each, bit in itertools.product(conditions_of(rule), range(33)):
                yield [word ^ (index == each.index) << bit for index, word in enumerate(fitting)]
    values = [word for rule in rules for each in conditions_of(rule) for word in (each.value, each.mask)]
    for _ in range(100 if values else 0):
        yield [chance.choice(values) ^ chance.choice((0, *values)) for _ in range(6)]


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: "-".join(filter(kind.get, kind)) or "plain")
def test_the_filter_answers_as_libseccomps_does(kind):
    rules = [rule for rule in syscalls.rules(**kind) if number_of(rule) >= 0]
    ours, theirs, chance = seccomp.build_filter(**kind), libseccomps_filter(rules), random.Random(1)
    for number in (*range(600), X32 - 1, 2**32 - 1):
        own_rules = [rule for rule in rules if number_of(rule) == number]
        for arguments in ([0] * 6, *telling_arguments(own_rules, chance)):
            assert answer(ours, number, arguments) == answer(theirs, number, arguments), (number, arguments)


def test_a_call_of_another_architecture_kills():
    ours = seccomp.build_filter(**KINDS[0])
    assert {answer(ours, number, architecture=I386) for number in range(600)} == {KILL}
    assert {answer(ours, number) for number in (*range(X32, X32 + 600), 2**31, 2**32 - 2)} == {KILL}


@pytest.mark.parametrize("kind", KINDS)
def test_the_launchers_filter_refuses_only_what_a_runs_own_does(kind):
    """Of two filters the stricter answer counts, so a run gets just the answers of its own."""
    inherited, named = seccomp.launcher_filter(), set(map(number_of, syscalls.rules(**kind)))
    answers = {number: answer(inherited, number) for number in range(600)}
    refused = {number for number, action in answers.items() if action != ALLOW}
    assert {answers[number] for number in refused} == {ERROR | errno.ENOSYS}
    assert not refused & named
    assert library.seccomp_syscall_resolve_name(b"mount") in refused
