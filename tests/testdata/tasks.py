"""The bundled tasks' own Python programs, loaded as functions."""

import functools
import io
import runpy
import sys
import tomllib
from pathlib import Path
from unittest import mock

from hypothesis import settings
from hypothesis import strategies as st

ROOT = Path(__file__).parents[2]
SLUGS = ["load", "restoran", "roboti"]
GROUPS = ["small", "medium", "large"]

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=200)


@functools.cache
def program(path):
    with mock.patch.object(sys, "path", [str(ROOT / "testdata/library"), *sys.path]):
        return runpy.run_path(str(ROOT / path))


def generate(slug, recipe):
    return program(f"testdata/{slug}/generator.py")["generate"](recipe.split())


def objection(slug, data):
    validate = program(f"testdata/{slug}/validator.py")["validate"]
    return program("testdata/library/validating.py")["first_fault"](validate, io.BytesIO(data))


def solve(slug, text):
    return program(f"reference/{slug}/accepted/reference.py")["solve"](text)


def brute_force(slug, function="solve"):
    return program(f"reference/{slug}/brute_force.py")[function]


def groups(slug):
    listed = tomllib.loads((ROOT / f"testdata/{slug}/problem.toml").read_text("utf-8"))["group"]
    return {group["name"]: group for group in listed}


@functools.cache
def inputs(slug, group):
    return [generate(slug, recipe) for recipe in groups(slug)[group]["tests"]]


def rows(text):
    return [tuple(map(int, line.split())) for line in text.splitlines()]


def as_text(*lines):
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


@st.composite
def _fields(draw):
    line = st.integers(1, draw(st.integers(3, 4)))
    cells = draw(st.lists(st.tuples(line, line), min_size=1, max_size=6, unique=True))
    # Chance alone seldom blocks a robot on three or four sides.
    if draw(st.booleans()):
        arms = draw(st.permutations([(1, 2), (3, 2), (2, 1), (2, 3)]))[: draw(st.integers(3, 4))]
        cells = draw(st.permutations(sorted({(2, 2), *arms, cells[0]})))
    return as_text([len(cells)], *cells)


@st.composite
def _downloads(draw):
    files = draw(st.lists(st.tuples(st.integers(1, 10**6), st.integers(1, 1000)), min_size=1, max_size=12))
    return as_text([draw(st.integers(1, 1000)), len(files)], *files)


@st.composite
def _streets(draw):
    count = draw(st.integers(1, 9))
    positions = st.lists(st.integers(1, 25), min_size=count, max_size=count, unique=True).map(sorted)
    first_line = [draw(st.integers(1, 6)), draw(st.integers(1, count)), count]
    return as_text(first_line, *([spot] for spot in draw(positions) + draw(positions)))


# Valid inputs that a brute force can solve, made without the generators.
SMALL_INPUTS = {"roboti": _fields(), "load": _downloads(), "restoran": _streets()}
