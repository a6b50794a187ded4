"""Prints one input of LOAD: `generator.py SHAPE SEED SIZE [OPTION ...]`, with SIZE files.

The first option, where a shape has one, is the bandwidth P.
"""

from collections.abc import Callable, Sequence

from generating import as_text, assortment, build, landmark, run
from splitmix import SplitMix

Download = tuple[int, list[tuple[int, int]]]

MOST_FILES = 1000
LONGEST = 1_000_000
FASTEST = 1000


def random(
    rng: SplitMix, size: int, bandwidth: str = "any", longest: str = "1000000", fastest: str = "1000"
) -> Download:
    files = [(rng.between(1, int(longest)), rng.between(1, int(fastest))) for _ in range(size)]
    return rng.between(1, FASTEST) if bandwidth == "any" else int(bandwidth), files


def mixed(rng: SplitMix, size: int) -> Download:
    """Numbers of every length."""
    return rng.any_length(FASTEST), [(rng.any_length(LONGEST), rng.any_length(FASTEST)) for _ in range(size)]


def equal(_rng: SplitMix, size: int, bandwidth: str = "1", seconds: str = "1", speed: str = "1") -> Download:
    return int(bandwidth), [(int(seconds), int(speed))] * size


def whole(rng: SplitMix, size: int) -> Download:
    """The answer is a whole number, though few of the files take a whole number of seconds."""
    bandwidth, files = random(rng, size - 1, str(rng.between(7, 99)), "20", "50")
    total = sum(seconds * speed for seconds, speed in files)
    return bandwidth, [*files, (1, bandwidth - total % bandwidth)]


def fraction(rng: SplitMix, size: int) -> Download:
    """A small answer that four decimals miss by almost as much as they can."""
    _, files = random(rng, size - 1, "1", "1", "2")
    files.append((1, 2))
    total = sum(speed for _, speed in files)
    bandwidths = rng.shuffled(range(900, FASTEST + 1))
    return min(bandwidths, key=lambda p: abs(total * 10**6 // p % 100 - 50)), files


def crumbs(rng: SplitMix, size: int, bandwidth: str = "1", place: str = "first") -> Download:
    """One file just over 2 ** 29 kB, and files too small to change a 32-bit float that holds it."""
    small = [rng.choice([(31, 1), (1, 31)]) for _ in range(size - 1)]
    large = (671_089, 800)
    return int(bandwidth), {"first": [large, *small], "last": [*small, large]}[place]


def landmarks(rng: SplitMix, size: int) -> Download:
    return landmark(rng, FASTEST), [(landmark(rng, LONGEST), landmark(rng, FASTEST)) for _ in range(size)]


def heavy(rng: SplitMix, size: int, bandwidth: str = "any", spread: str = "10") -> Download:
    """Files within `spread` thousandths of the largest."""
    line, files = random(rng, size, bandwidth, str(int(spread) * 1000), spread)
    return line, [(LONGEST + 1 - seconds, FASTEST + 1 - speed) for seconds, speed in files]


def alike(rng: SplitMix, size: int) -> Download:
    """One file many times, so that its rounding errors all go the same way."""
    bandwidth, files = rng.choice([random(rng, 1), mixed(rng, 1), heavy(rng, 1)])
    return bandwidth, files * size


SHAPES: dict[str, Callable[..., Download]] = {
    "random": random,
    "mixed": mixed,
    "equal": equal,
    "whole": whole,
    "fraction": fraction,
    "crumbs": crumbs,
    "landmarks": landmarks,
    "heavy": heavy,
    "alike": alike,
}
# In pairs, because a large size takes one of each.
SEARCHED = (
    *["random 1|2|3|4|7 5 5", "random any 10|100 10|100"],
    *["crumbs 1|2|64 first", "crumbs 1|2|64 first"],
    *["crumbs 1|2|64 last", "crumbs 1|2|64 last"],
    *["heavy 1|3|any 1|10", "heavy 1|1000 1|500"],
    *["random 997|999|1000 1|3 1|3", "fraction"],
    *["alike", "alike"],
    *["landmarks", "landmarks"],
    *["mixed", "mixed"],
    *["whole", "random"],
    *["equal 2|999|1000 1|1000000 1|1000", "equal 3|7|1000 1000000 1000"],
)


def generate(arguments: Sequence[str]) -> str:
    if len(arguments) == 2:
        return assortment(generate, SEARCHED, *arguments)
    bandwidth, files = build(SHAPES, arguments, MOST_FILES)
    return as_text([(bandwidth, len(files)), *files])


if __name__ == "__main__":
    run(generate)
