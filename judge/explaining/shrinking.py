"""Makes a failing input smaller, by its shape or else by guesses: first fewer items, then lower numbers."""

import contextlib
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, permutations

from judge.explaining import lowering
from judge.explaining.lists import Layout, Text, Token
from judge.explaining.lowering import Change
from judge.explaining.shapes.cutting import Cutter, Place

# In a longer list, this many refusals in a row suggest that the fault needs the length itself.
_SHORT_LIST, _MOST_REFUSALS = 32, 8
_MOST_NUMBERS_ONE_BY_ONE, _PARAMETERS = 64, 2


class _SpentError(Exception):
    pass


class Shrinker:
    """`fails` accepts only valid inputs. `steps` gets each that it accepted, so the last is the smallest."""

    def __init__(
        self,
        given: bytes,
        fails: Callable[[bytes], bool],
        is_valid: Callable[[bytes], bool],
        is_spent: Callable[[], bool],
        cutter: Cutter | None = None,
    ) -> None:
        self.steps = [given]
        self._fails, self._is_valid, self._is_spent = fails, is_valid, is_spent
        self._content, self._cutter = given, cutter
        self._split = Text(b"")
        self._refused: set[int] = set()
        self._is_real: dict[object, bool] = {}

    @property
    def _text(self) -> Text:
        """Made only when it is needed, since the shape cuts a long input down without it."""
        if self._split.content is not self._content:
            self._split = Text(self._content)
        return self._split

    def shrink(self) -> None:
        """The passes that gain the most for their runs come first, because the budget may end at any time."""
        with contextlib.suppress(_SpentError):
            while True:
                steps = len(self.steps)
                self._drop_items()
                self._lower_together()
                if any(map(self._drop_unaligned, self._layouts())):
                    continue
                self._lower_one_by_one()
                if len(self.steps) == steps:
                    return

    def _adopt(self, candidates: Iterable[bytes]) -> bool:
        """Takes the first that still fails."""
        current = self._content
        for candidate in candidates:
            if (len(candidate), candidate) >= (len(current), current) or hash(candidate) in self._refused:
                continue
            if self._is_spent():
                raise _SpentError
            if self._fails(candidate):
                self.steps.append(candidate)
                self._content = candidate
                return True
            self._refused.add(hash(candidate))
        return False

    def _layouts(self) -> list[Layout]:
        """The guesses that give a valid input when an item is dropped. One for each count."""
        real: dict[object, Layout] = {}
        for layout in self._text.layouts():
            subject = layout.count or layout.name
            if subject in real:
                continue
            if layout.name not in self._is_real:
                if self._is_spent():
                    raise _SpentError
                # Of a tree's edges, only a leaf's can go.
                places = range(layout.length)[::-1][: _MOST_REFUSALS if "tree" in layout.name else 1]
                ways = (self._text.without(layout, [[at]] * len(layout.lists)) for at in places)
                self._is_real[layout.name] = any(map(self._is_valid, chain.from_iterable(ways)))
            if self._is_real[layout.name]:
                real[subject] = layout
        return list(real.values())

    def _layout(self, name: object) -> Layout | None:
        return next((layout for layout in self._text.layouts() if layout.name == name), None)

    def _drop_items(self) -> None:
        steps = 0
        while steps != len(self.steps):
            steps = len(self.steps)
            if self._cutter:
                for place in self._cutter.lengths(self._content):
                    self._cut(self._cutter, place)
            if steps == len(self.steps):
                for layout in self._layouts():
                    self._drop_guessed(layout.name)

    def _cut(self, cutter: Cutter, place: Place) -> None:
        self._drop_stretches(
            lambda: cutter.lengths(self._content).get(place, 0),
            lambda stretch: cutter.without(self._content, place, stretch),
        )

    def _drop_guessed(self, name: object) -> None:
        def without(stretch: range) -> Iterable[bytes]:
            layout = self._layout(name)
            return self._text.without(layout, [stretch] * len(layout.lists)) if layout else ()

        self._drop_stretches(lambda: layout.length if (layout := self._layout(name)) else 0, without)

    def _drop_stretches(
        self, length_now: Callable[[], int], without: Callable[[range], Iterable[bytes]]
    ) -> None:
        """Halves, then quarters, and so on down to single items."""
        length = length_now()
        width = length // 2
        while width:
            end, refusals = length, 0
            while end > 0 and (length <= _SHORT_LIST or refusals < _MOST_REFUSALS):
                stretch = range(max(0, end - width), end)
                if len(stretch) < length and self._adopt(without(stretch)):
                    length, refusals = length_now(), 0
                else:
                    refusals += 1
                end = min(stretch.start, length)
            width = min((width + 1) // 2, length // 2) if width > 1 else 0

    def _drop_unaligned(self, layout: Layout) -> bool:
        """Two lists of one length need not belong together item by item."""
        if len(layout.lists) != 2 or layout.length > _SHORT_LIST:
            return False
        pairs = sorted(permutations(range(layout.length), 2), key=lambda pair: abs(pair[0] - pair[1]))
        return any(self._adopt(self._text.without(layout, [[one], [other]])) for one, other in pairs)

    def _numbers(self, layouts: Sequence[Layout], *, bounded_too: bool) -> list[Token]:
        """Not the counts. Lowering moves no token, so `layouts` may be those of an earlier step."""
        fixed = [each.count for each in layouts if each.count]
        fixed += [token for each in layouts for token in each.bounded if not bounded_too]
        places = {(token.line, token.column) for token in fixed}
        return [token for token in self._text.numbers() if (token.line, token.column) not in places]

    def _families(self, layouts: Sequence[Layout]) -> list[list[Token]]:
        return lowering.families(self._text, self._numbers(layouts, bounded_too=False))

    def _lower_together(self) -> None:
        layouts = self._layouts()
        for kind in range(len(self._families(layouts))):
            while self._adopt(map(self._text.edited, lowering.together(self._families(layouts)[kind]))):
                pass

    def _lower_one_by_one(self) -> None:
        layouts = self._layouts()
        count = len(self._numbers(layouts, bounded_too=True))
        for kind, family in enumerate(self._families(layouts)):
            for gap in range(len(family) if count <= _MOST_NUMBERS_ONE_BY_ONE else 0):
                self._bisect(lowering.narrowed(self._families(layouts)[kind], gap))
        # Of a long input, only the first few, which tend to be its parameters.
        for at in range(count if count <= _MOST_NUMBERS_ONE_BY_ONE else _PARAMETERS):
            numbers = self._numbers(layouts, bounded_too=True)
            equal = [token for token in numbers if token.value == numbers[at].value]
            if len(equal) > 1 and equal[0] == numbers[at]:
                self._bisect(lowering.alone(equal))
            self._bisect(lowering.alone([self._numbers(layouts, bounded_too=True)[at]]))

    def _bisect(self, changes: Sequence[Change]) -> None:
        """Takes the boldest change that it finds to keep the failure."""
        text = self._text
        if not changes or self._adopt([text.edited(changes[0])]):
            return
        # Most numbers cannot be lowered at all, and the mildest change shows that at once.
        if not self._adopt([text.edited(changes[-1])]):
            return
        refused, taken = 0, len(changes) - 1
        while taken - refused > 1:
            middle = (refused + taken) // 2
            if self._adopt([text.edited(changes[middle])]):
                taken = middle
            else:
                refused = middle
