"""Counters, and the labels that refer to them."""

from collections import Counter


class Numbering:
    """`targets` are the numbers that the text refers to, such as "figure 2". A first pass finds them."""

    def __init__(self, labels: dict[str, str], targets: set[str]) -> None:
        self.labels, self.targets = labels, targets
        self.referenced: set[str] = set()
        self.current = ""
        self._counts: Counter[str] = Counter()

    def step(self, counter: str) -> str:
        self._counts[counter] += 1
        self.current = f"{counter} {self._counts[counter]}"
        return str(self._counts[counter])

    def reference(self, macro: str, label: str) -> str:
        target = self.labels.get(label)
        self.referenced.add(label)
        if not target:
            return label
        counter, _, number = target.rpartition(" ")
        return {"ref": number, "eqref": f"({number})"}.get(macro, f"{counter.capitalize()} {number}")
