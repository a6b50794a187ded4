import hashlib

import pytest

from judge.errors import InputError
from tests.judge.packages.kattis.sums import ADDER, BARE, SUMS

FILE = "generators/generators.yaml"
PROGRAMS = BARE | {
    "submissions/accepted/a.py": ADDER,
    "generators/echo.py": "import sys\nprint(*sys.argv[1:])",
    "generators/both.py": "import sys, lib\nlib.write(sys.argv[1])",
    "generators/lib.py": "def write(name):\n for end in 'in', 'ans': open(f'{name}.{end}', 'w').write('0 0')",
    "generators/tenth.py": "import sys\nassert sys.argv[1][-1] == '0'\nprint(sys.argv[1], 0)",
    "generators/zero.py": "print(0)",
    "generators/manual/x.in": "8 1\r\n",
}
RULES = """
solution: /submissions/accepted/a.py
random_salt: salt
generators: {pair: [both.py, lib.py]}
data:
  invalid_input: {data: {bad: absent.py}, include: [later]}
  sample:
    data:
      - one: {in: 1 2}
  secret:
    include: [sample]
    test_group.yaml: {output_validator_args: [case_sensitive]}
    data:
      - ~: {copy: manual/x}
      - seed: {generate: "echo.py {seed:1}  {count}", count: 9..=10}
      - own: pair {name}
      - other: {in: 5 5, solution: /generators/zero.py}
      - group:
          data:
            retried: {generate: "tenth.py {seed}", retries: 10}
"""


def seed(text):
    return int(hashlib.sha512(text.encode()).hexdigest(), 16) % 2**31


def test_tests_get_the_names_and_seeds_of_bapctools(load):
    problem = load({FILE: RULES}, base=PROGRAMS)
    nine, ten = seed("salt:8echo.py {seed:1}  9"), seed("salt:9echo.py {seed:1}  10")
    tenth = -(-seed("salttenth.py {seed}") // 10) * 10
    assert {test.name: (test.input.read_text(), test.answer.read_text()) for test in problem.tests()} == {
        "sample/1-one": ("1 2\n", "3\n"),
        "secret/1-one": ("1 2\n", "3\n"),
        "secret/2": ("8 1\n", "9\n"),
        "secret/3-seed-09": (f"{nine} 9\n", f"{nine + 9}\n"),
        "secret/4-seed-10": (f"{ten} 10\n", f"{ten + 10}\n"),
        "secret/5-own": ("0 0\n", "0 0\n"),
        "secret/6-other": ("5 5\n", "0\n"),
        "secret/1-group/retried": (f"{tenth} 0\n", f"{tenth}\n"),
    }
    assert problem.groups[1].tests[0].checker_arguments == ("case_sensitive",)


@pytest.mark.parametrize(
    "rules",
    [
        "data: {secret: {data: [a: echo.py 1 1, b: echo.py 2 2]}}",
        "data: {secret: {data: [x: absent.py]}}",
        "data: [",
    ],
)
def test_shipped_tests_are_not_made_again(load, rules):
    assert len(list(load({FILE: rules}).tests())) == 3


def test_a_validator_that_generates_is_told_to(load):
    files = {
        "generators/check/main.py": "import sys  # InputValidator\nprint(len(sys.argv), sys.argv[-1])",
        "generators/check/validation.h": "generate_binary_substring",
    }
    problem = load(files, {FILE: "data: {secret: {data: {a: check 7}}}"}, base=PROGRAMS)
    assert next(problem.tests()).input.read_text() == "4 7\n"


def test_only_what_is_missing_is_made(load):
    rules = "data: {secret: {data: {a: absent.py, c: echo.py 4 5}}}"
    problem = load(SUMS, {FILE: rules}, base=PROGRAMS)
    assert [test.answer.read_text() for test in problem.groups[1].tests] == ["4\n", "7\n", "9\n"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("{a: absent.py}", "no file generators/absent.py"),
        ("{a: {copy: nowhere}}", "no file generators/nowhere.in"),
        ("{a: tenth.py 1}", "The test secret/a could not be made"),
        ("{../a: echo.py}", "must be named"),
        ("{a: {in: x, count: 999999999}}", "secret.a.count"),
        ("{a: {include: [b]}}", "secret.a.include"),
    ],
)
def test_a_fault_is_named(load, data, words):
    with pytest.raises(InputError, match=words):
        load({FILE: f"data: {{secret: {{data: {data}}}}}"}, base=PROGRAMS)
