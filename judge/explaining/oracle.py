"""What the jury says of an input: is it valid, and what is its answer. All searches share what was said."""

import dataclasses
import hashlib
import marshal
from collections.abc import Callable
from pathlib import Path, PurePosixPath
from typing import Generic, TypeVar

from judge.building.inclusion import as_judged, compile_as_judged
from judge.engine import Engine
from judge.engine.cache import Cache, digest
from judge.engine.compiling import Program
from judge.errors import JudgeError
from judge.explaining.references import accepted
from judge.jury import Validators
from judge.languages import Source
from judge.problem import Problem
from judge.sandbox import MIB

CACHED = "explaining"

Fact = TypeVar("Fact", bytes, bool)

_SLOT = "oracle"
_LONGEST_ANSWER = 4 * MIB
_MOST_REMEMBERED_BYTES = 8 * MIB
_ENTRY_BYTES = 100


def identity(source: Source) -> str:
    return digest(source.language.id, source.identity())


class _Memory(Generic[Fact]):
    """One fact for each input. When two searches save at once, one's additions are only lost."""

    def __init__(self, cache: Cache, key: str) -> None:
        self._cache, self._key = cache, key
        stored = cache.read(CACHED, key)
        self._facts: dict[bytes, Fact] = marshal.loads(stored) if stored else {}
        self._room = _MOST_REMEMBERED_BYTES - len(stored or b"")
        self._changed = False

    def recall(self, given: bytes, find_out: Callable[[bytes], Fact | None]) -> Fact | None:
        key = hashlib.sha256(given).digest()
        if key in self._facts:
            return self._facts[key]
        fact = find_out(given)
        size = _ENTRY_BYTES + (len(fact) if isinstance(fact, bytes) else 0)
        if fact is not None and size <= self._room:
            self._facts[key], self._changed = fact, True
            self._room -= size
        return fact

    def save(self) -> None:
        if self._changed:
            self._cache.write(CACHED, self._key, marshal.dumps(self._facts))


class _Solver:
    def __init__(self, engine: Engine, problem: Problem, source: Source, program: Program) -> None:
        self._engine, self._problem, self._program = engine, problem, program
        # A reference solution need not be as fast as a contestant's.
        unhurried = dataclasses.replace(problem, time_limit=2 * problem.time_limit)
        self._limits = unhurried.limits(program.toolchain.language)
        key = digest(
            identity(as_judged(engine, problem, source)), f"{problem.input_file} {problem.output_file}"
        )
        self.memory = _Memory[bytes](engine.cache, key)

    def answer(self, given: bytes) -> bytes | None:
        return self.memory.recall(given, self._solve)

    def _solve(self, given: bytes) -> bytes | None:
        # Where the problem names files, the jury's solutions may use either those or the streams.
        problem = self._problem
        files = {problem.input_file: given} if problem.input_file else {}
        with self._engine.run(self._program, self._limits, given, files=files, slot=_SLOT) as run:
            answer = run.output.read(_LONGEST_ANSWER + 1)
        if problem.output_file:
            for _, file in self._engine.collect(self._program, [problem.output_file], _SLOT):
                answer = file.read(_LONGEST_ANSWER + 1)
        return answer if run.succeeded and len(answer) <= _LONGEST_ANSWER else None


class Oracle:
    """With `deputize`, an accepted solution that starts faster answers in the reference's place."""

    def __init__(self, engine: Engine, problem: Problem, folder: Path, *, deputize: bool) -> None:
        assert problem.reference
        compilation = compile_as_judged(engine, problem, problem.reference)
        if compilation.program is None:
            raise JudgeError(f"{problem.reference.name} does not compile: {compilation.output}")
        self._reference = _Solver(engine, problem, problem.reference, compilation.program)
        self._deputy = _deputy(engine, problem, problem.reference) if deputize else None
        self._validators, self._file = Validators(engine, problem), folder / "validated"
        self._arguments = [(), *(test.validator_arguments for test in problem.tests())][-1]
        key = digest(*map(identity, problem.validators), problem.protocol, repr(self._arguments))
        self._validity = _Memory[bool](engine.cache, key)

    def is_valid(self, given: bytes) -> bool:
        return bool(self._validity.recall(given, lambda _: not self.objection(given)))

    def objection(self, given: bytes) -> str:
        self._file.write_bytes(given)
        return str(self._validators.objection(self._file, "input", self._arguments) or "")

    def quick_answer(self, given: bytes) -> bytes | None:
        return (self._deputy or self._reference).answer(given)

    def answer(self, given: bytes) -> bytes | None:
        return self._reference.answer(given)

    def dismiss_deputy(self) -> bool:
        """Says whether there was one."""
        deputy, self._deputy = self._deputy, None
        return deputy is not None

    def save(self) -> None:
        self._validity.save()
        for solver in filter(None, (self._reference, self._deputy)):
            solver.memory.save()


def _deputy(engine: Engine, problem: Problem, reference: Source) -> _Solver | None:
    """Of the fastest, first the one that is named as the reference is: it is likely a translation."""
    faster = [
        each for each in accepted(problem) if each.language.time_factor < reference.language.time_factor
    ]
    stem = PurePosixPath(reference.name).stem
    faster.sort(key=lambda each: (each.language.time_factor, PurePosixPath(each.name).stem != stem))
    for source in faster:
        if engine.self_test(source.language).toolchain and (
            program := compile_as_judged(engine, problem, source).program
        ):
            return _Solver(engine, problem, source, program)
    return None
