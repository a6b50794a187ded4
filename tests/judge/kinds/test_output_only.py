import dataclasses
from fractions import Fraction

import pytest

from judge.errors import InputError
from judge.grading import grade
from judge.kinds.output_names import assign, distinct_names
from judge.languages import Source
from judge.problem import Batch, Group, OutputOnly, Outputs, Problem, Protocol
from tests.judge.problems import make_test

DOUBLE = Source.from_bytes("a.py", b"print(2 * int(input()))")


@pytest.fixture
def problem(tmp_path):
    sample, first, second = (make_test(tmp_path, f"0{n}", f"{n}\n", f"{2 * n}\n") for n in range(3))
    groups = (
        Group("samples", Fraction(0), (sample,), samples=True),
        Group("a", Fraction(30), (first,)),
        Group("b", Fraction(70), (dataclasses.replace(first, name="b/01"), second)),
    )
    return Problem("p", {"en": "P"}, groups, kind=OutputOnly(), output_limit=1)


@pytest.fixture
def sent(tmp_path):
    def write(contents, source=None):
        for name, content in contents.items():
            (tmp_path / f"{name}.sent").write_bytes(content)
        return Outputs({name: tmp_path / f"{name}.sent" for name in contents}, source)

    return write


@pytest.mark.parametrize(
    ("contents", "verdict", "score"),
    [
        ({"01": b"2", "02": b"4\n"}, "AC", 100),
        ({"01": b"\xef\xbb\xbf2\r\n", "02": "4\r\n".encode("utf-16")}, "AC", 100),
        ({"01": b"2"}, "WA", 30),
        ({"01": b"2", "02": b"\xff\xfe\x00"}, "WA", 30),
        ({"01": b"2", "02": b"4" + b" " * 2**20}, "OLE", 30),
        ({"gone": b"2"}, "WA", 0),
    ],
)
def test_each_sent_output_counts_in_every_group_that_has_its_test(
    engine, problem, sent, contents, verdict, score
):
    result = grade(engine, problem, sent(contents))
    assert (result.verdict, result.score) == (verdict, score)
    assert distinct_names(problem.tests()) == ["00", "01", "02"]


def test_a_program_stands_for_its_outputs_whatever_the_limits(engine, problem):
    assert grade(engine, dataclasses.replace(problem, time_limit=0.001, memory_limit=1), DOUBLE).score == 100


def test_outputs_are_no_submission_to_an_ordinary_task(engine, problem, sent):
    result = grade(engine, dataclasses.replace(problem, kind=Batch()), sent({"01": b"2"}))
    assert (result.verdict, str(result.message)) == (
        "CE",
        "This problem takes a program, and not output files.",
    )


def test_a_batch_task_may_take_outputs_beside_the_program(engine, problem, sent):
    checker = "import sys\nprint(int(open(sys.argv[2]).read() == open(sys.argv[3]).read()))\n"
    checker += "print(sys.argv[4], file=sys.stderr)"
    problem = dataclasses.replace(
        problem,
        kind=Batch(takes_outputs=True, outputs_only=("02",)),
        protocol=Protocol.CMS,
        checker_programs=(Source.from_bytes("check.py", checker.encode()),),
    )
    assert grade(engine, problem, DOUBLE).score == 30
    result = grade(engine, problem, sent({"02": b"4\n"}, DOUBLE))
    assert result.score == 100
    assert [str(test.message).split()[-1] for test in result.tests] == [*["batch"] * 3, "outputonly"]


@pytest.mark.parametrize(
    "name",
    [
        *("03.out", "3.out", "03.OUT", "03.txt", "03.out.txt", "3", "03.ans", "03.sol", "03 (1).out"),
        *("output_03.txt", "output_003.txt", "output3.txt", "out3", "izlaz3.txt", "излаз-3.txt"),
        *("neonke.03.out", "neonke3.out", "neonke.out.3", "sio2017_neonke_3.out", "in-progress/03.out"),
        *("moje/outputs/03.txt", "moje\\03.out"),
    ],
)
def test_an_output_is_known_by_the_number_in_its_name(name):
    others = ["03.in", "input3.txt", "inputs/03.txt", "solve3.cpp", "a.out", "3.exe", "11.out", "03.in.txt"]
    assert assign([f"{n:02}" for n in range(1, 11)], [name, *others]) == ({"03": name}, others)


@pytest.mark.parametrize(
    ("tests", "name", "test"),
    [
        (["000", "001"], "output_000.txt", "000"),
        (["1-01", "2-01", "2-02"], "output_2-01.txt", "2-01"),
        (["1-01", "2-01", "2-02"], "2_1.out", "2-01"),
        (["1a", "1b"], "task.out.1b", "1b"),
        (["secret/small", "secret/large"], "output_LARGE.txt", "secret/large"),
        (["only"], "answer.txt", "only"),
    ],
)
def test_other_ways_of_naming_tests(tests, name, test):
    assert assign(tests, [name]) == ({test: name}, [])


@pytest.mark.parametrize(
    ("tests", "files", "reason"),
    [
        (["1", "2"], ["1.out", "old/1.out"], "1.out and old/1.out are both outputs for the test 1"),
        (
            ["1", "2"],
            ["a.cpp", "3.out"],
            "No file is named after a test: a.cpp, 3.out. Name the outputs like 2.out",
        ),
        (["1-01", "2-01"], ["01.out"], "No file is named after a test"),
    ],
)
def test_nothing_is_guessed(tests, files, reason):
    with pytest.raises(InputError, match=reason):
        assign(tests, files)
