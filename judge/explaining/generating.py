"""The inputs that a search tries: `GENERATOR SIZE SEED` prints one, or several with `---` between them."""

import marshal
import re
from collections.abc import Iterator
from itertools import count

from checkers.messages import Message, say
from judge.engine import Engine
from judge.engine.cache import digest
from judge.errors import InputError
from judge.explaining.oracle import CACHED, Oracle, identity
from judge.jury import JuryProgram
from judge.problem import Problem
from judge.sandbox import MIB
from judge.text import readable

SMALL = 8
LONGEST_INPUT = MIB
# Far from the seeds that people give their tests, and still a 32-bit integer.
FIRST_SEED = 1_900_000_000

_SIZES = (*range(1, SMALL + 1), 10, 14, 20, 30)
_LARGE_SIZES = (100, 300, 1000, 10_000, 100_000)
_SEPARATOR = re.compile(rb"^---\n", re.M)
_MOST_PRINTED_BYTES = 2 * LONGEST_INPUT
_MOST_INPUTS_A_CALL = 50
_MOST_VALIDATED = 5
_MOST_BARREN_ROUNDS = 3


class GeneratorError(InputError):
    """Its first reason is for anyone. The second may quote the jury's programs."""


class Inputs:
    """Rounds from small to large, with no input twice. Lower `largest` to leave out the sizes above it."""

    def __init__(self, engine: Engine, problem: Problem, oracle: Oracle) -> None:
        assert problem.generator
        self._cache, self._oracle = engine.cache, oracle
        self._generator, self._identity = JuryProgram(engine, problem.generator), identity(problem.generator)
        self._samples = [test.input for group in problem.groups if group.samples for test in group.tests]
        self._seen: set[int] = set()
        self._usable: dict[int, bool] = {}
        self._first_fault: Message | None = None
        self.largest = _LARGE_SIZES[-1]
        self.most_tokens_when_small = 0

    def __iter__(self) -> Iterator[bytes]:
        barren = 0
        for number in count():
            known = len(self._seen)
            # Large inputs are dear, so they come in ever fewer rounds: 0, 1, 3, 7 and so on.
            for size in _SIZES + (() if number & (number + 1) else _LARGE_SIZES):
                yield from self._unseen(self._batch(size, number), size)
                if (number, size) == (0, SMALL):
                    small = (path for path in self._samples if path.stat().st_size <= LONGEST_INPUT)
                    yield from self._unseen([path.read_bytes() for path in small], size)
            if not any(self._usable.values()):
                assert self._first_fault
                raise GeneratorError(
                    say("The problem's generator makes no valid input when it is given a size and a seed."),
                    self._first_fault,
                )
            barren = barren + 1 if len(self._seen) == known else 0
            if barren == _MOST_BARREN_ROUNDS:
                return

    def _unseen(self, batch: list[bytes], size: int) -> Iterator[bytes]:
        for given in batch:
            if size <= self.largest and hash(given) not in self._seen:
                self._seen.add(hash(given))
                yield given

    def _batch(self, size: int, round_number: int) -> list[bytes]:
        if size > self.largest or not self._usable.get(size, True):
            return []
        batch = self.generated(size, FIRST_SEED + round_number * 100 + (_SIZES + _LARGE_SIZES).index(size))
        if size not in self._usable:
            # A size may be beyond the problem's bounds. Other inputs are validated only once they fail.
            self._usable[size] = any(map(self._oracle.is_valid, batch[:_MOST_VALIDATED]))
        if not self._usable[size]:
            if batch and not self._first_fault:
                self._first_fault = say("The validator says: {text}", text=self._oracle.objection(batch[0]))
            if size in _LARGE_SIZES:
                self.largest = size
            return []
        if size <= SMALL:
            self.most_tokens_when_small = max([self.most_tokens_when_small, *(len(x.split()) for x in batch)])
        return batch

    def generated(self, size: int, seed: int) -> list[bytes]:
        key = digest(self._identity, f"{size} {seed}")
        if stored := self._cache.read(CACHED, key):
            return list(marshal.loads(stored))
        with self._generator.consult([str(size), str(seed)], {}, b"") as run:
            printed = run.output.read(_MOST_PRINTED_BYTES)
        pieces = _SEPARATOR.split(printed.replace(b"\r\n", b"\n")) if run.succeeded else []
        whole = pieces[:-1] if len(printed) == _MOST_PRINTED_BYTES else pieces
        batch = [
            piece.removesuffix(b"\n") + b"\n"
            for piece in whole[:_MOST_INPUTS_A_CALL]
            if piece.strip() and len(piece) <= LONGEST_INPUT
        ]
        if batch:
            self._cache.write(CACHED, key, marshal.dumps(batch))
        elif not self._first_fault:
            self._first_fault = say(
                "“{call}” printed no input of up to 1 MiB ({ending}). {text}",
                call=f"{self._generator.name} {size} {seed}",
                ending=self._generator.ending_of(run),
                text=readable(run.errors, 500, keep_end=True).strip(),
            )
        return batch
