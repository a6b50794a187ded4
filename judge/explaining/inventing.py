"""The inputs that a search tries where no generator of ours gives them."""

import contextlib
import random
import re
from collections.abc import Iterator
from itertools import count

from judge.engine import Engine
from judge.errors import JudgeError
from judge.explaining.generating import FIRST_SEED, LONGEST_INPUT, SMALL
from judge.explaining.shapes import scaling
from judge.explaining.shapes.drawing import drawn, loosened
from judge.explaining.shapes.facts import admits
from judge.explaining.shapes.model import Shape
from judge.explaining.varying import varied
from judge.jury import JuryProgram
from judge.problem import GeneratorCall, Problem

_SIZES = (1, 2, 2, 3, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 7, 8, 8, 10, 12, 14, 20, 30)
# Large inputs are dear, so each size comes first in a later round, and then in ever fewer.
_FIRST_ROUNDS = {60: 1, 100: 1, 300: 2, 1000: 3, 10_000: 5, 100_000: 8}
_MOST_KINDS_OF_ANSWER = 12
_DRAWS = 12
_ALWAYS_DRAWN = 1000
_LONGEST_VARIED = 1000
_MOST_BARREN_ROUNDS = 10
_ARGUMENT = re.compile(r"(?<![\w.])\d+(?![\w.])")


class InventedInputs:
    """Rounds from small to large, with no input twice. Lower `largest` to leave out the sizes above it.

    They are the samples and variations of them, inputs of the `shape`, and with `use_calls` what the
    package's own generators print. Some stray from the shape, so the caller checks each.
    """

    def __init__(self, engine: Engine, problem: Problem, shape: Shape | None, *, use_calls: bool) -> None:
        self._engine, self._shape, self._may_stray = engine, shape, bool(problem.validators)
        self._calls = list(problem.generator_calls) if use_calls else []
        paths = [test.input for group in problem.groups if group.samples for test in group.tests]
        self._samples = [path.read_bytes() for path in paths if path.stat().st_size <= LONGEST_INPUT]
        self._to_vary: dict[bytes | None, list[bytes]] = {}
        if short := [given for given in self._samples if len(given) <= _LONGEST_VARIED]:
            self._to_vary[None] = short
        self._chance = random.Random(FIRST_SEED)
        self._seen: set[int] = set()
        self._bytes_an_item = 0.0
        self.largest = max(_FIRST_ROUNDS)
        self.most_tokens_when_small = 2 * SMALL

    def __iter__(self) -> Iterator[bytes]:
        yield from filter(self._is_new, self._samples)
        barren = 0
        for number in count(1):
            known = len(self._seen)
            large = [size for size, first in _FIRST_ROUNDS.items() if _is_due(number, first)]
            for size in (size for size in (*_SIZES, *large) if size <= self.largest):
                if self._shape:
                    draw = self._drawn_large if size in large else self._drawn
                    if (given := draw(self._shape, size)) and len(given) <= LONGEST_INPUT:
                        yield given
                if size <= SMALL and size % 2:
                    yield from filter(None, [self._varied()])
                if self._calls and size % 2 == 0:
                    yield from filter(self._is_new, self._printed(size))
            barren = barren + 1 if len(self._seen) == known else 0
            if barren == _MOST_BARREN_ROUNDS:
                return

    def note_valid(self, given: bytes, answer: bytes) -> None:
        """Random inputs may nearly all have one dull answer, so each kind of answer is varied as often."""
        kind = re.sub(rb"[1-9][0-9.]*", b"1", b"".join(answer.split(None, 1)[:1]))
        if len(given) <= _LONGEST_VARIED:
            is_known = kind in self._to_vary or len(self._to_vary) < _MOST_KINDS_OF_ANSWER
            self._to_vary.setdefault(kind if is_known else b"1", []).append(given)

    def _is_new(self, given: bytes) -> bool:
        known = len(self._seen)
        self._seen.add(hash(given))
        return len(self._seen) > known

    def _drawn(self, shape: Shape, size: int) -> bytes | None:
        for left in range(_DRAWS)[::-1]:
            strays = self._may_stray and self._chance.random() < 0.4
            used = loosened(shape, self._chance) if strays else shape
            given = drawn(used, size, self._chance)
            is_last_try = self._may_stray and not left
            if given and (is_last_try or admits(used, given)) and self._is_new(given):
                return given
        return None

    def _drawn_large(self, shape: Shape, size: int) -> bytes | None:
        """One try, and none where the size before it shows that it would be too long."""
        if size > _ALWAYS_DRAWN and size * self._bytes_an_item > LONGEST_INPUT:
            return None
        wanted = scaling.fields_at(shape, size) if self._chance.random() < 0.3 else None
        if (given := drawn(shape, size, self._chance, wanted)) is None:
            return None
        self._bytes_an_item = len(given) / size
        return given if self._is_new(given) else None

    def _varied(self) -> bytes | None:
        for attempt in range(_DRAWS if self._to_vary else 0):
            given = varied(
                self._chance.choice(self._chance.choice(list(self._to_vary.values()))), self._chance
            )
            may_stray = self._may_stray and (self._shape is None or attempt == _DRAWS - 1)
            if (may_stray or (self._shape and admits(self._shape, given))) and self._is_new(given):
                return given
        return None

    def _printed(self, size: int) -> list[bytes]:
        call = self._chance.choice(self._calls)
        with contextlib.suppress(JudgeError):
            generator = JuryProgram(self._engine, call.generator, seconds=2)
            with generator.consult(self._smaller(call, size), {}, b"") as run:
                printed = run.output.read(LONGEST_INPUT + 1).replace(b"\r\n", b"\n")
            if len(printed) <= LONGEST_INPUT and run.cpu_seconds < 1:
                return [printed] if run.succeeded and printed.strip() else []
        self._calls.remove(call)
        return []

    def _smaller(self, call: GeneratorCall, size: int) -> list[str]:
        """Numbers that were equal stay so. A small one may name a mode, and is kept."""
        numbers = {int(each) for argument in call.arguments for each in _ARGUMENT.findall(argument)}
        new = {
            each: self._chance.randint((size + 1) // 2, 2 * size) for each in sorted(numbers) if each > size
        }
        if self._chance.random() < 0.5:
            new = dict(zip(new, sorted(new.values()), strict=True))
        return [_ARGUMENT.sub(lambda x: str(new.get(int(x[0]), x[0])), each) for each in call.arguments]


def _is_due(number: int, first: int) -> bool:
    """In the rounds `first` times 1, 2, 4 and so on, and for the smaller sizes in every `first`."""
    return number % first == 0 and (first <= 2 or (number // first).bit_count() == 1)
