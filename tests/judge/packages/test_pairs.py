import io
import json
import random
from fractions import Fraction

import pytest

from judge import packages
from judge.errors import InputError
from judge.packages import pairs
from judge.packages.archives import Member
from tests.archives import zipped

LITTER = ["README.txt", "statement.pdf", "sol/1.cpp", "gen.py", "Makefile.in", "output format.txt", "notes"]
# The name of an input, of its answer, and the groups that the tests 1a, 1b, 2a and 10a form.
HABITS = [
    ("{n}.in", "{n}.out", 1),
    ("task/testcases/{n:02}.in", "task/testcases/{n:02}.sol", 1),
    ("task/task.in.{case}", "task/task.out.{case}", 3),
    ("task.in{n}", "task.ou{n}", 1),
    ("I.{n}", "O.{n}", 1),
    ("in/abc{case}.in", "out/abc{case}.out", 3),
    ("tests/{group}-{n:02}.in", "tests/{group}-{n:02}.out", 1),
    ("task_{n}.in", "task_{n}.out", 1),
    ("input/input{n}.txt", "output/output{n}.txt", 1),
    ("tests/{n:02}", "tests/{n:02}.a", 1),
    ("aplusb.{n}.in", "aplusb.{n}.out", 1),
    ("in{n}", "out{n}", 1),
    ("task-{n:03}.in", "task-{n:03}.ans", 1),
    ("група {group}/{n}.in", "група {group}/{n}.out", 3),
]


def members(files):
    files = dict.fromkeys(files.split(), "") if isinstance(files, str) else files
    return [
        Member(name, len(text), lambda text=text: io.BytesIO(text.encode()), name)
        for name, text in files.items()
    ]


def paired(names):
    return {name + ending: name for name in names.split() for ending in (".in", ".out")}


def subtask(score, tests):
    return json.dumps({"score": score, "testcases": tests.split()})


@pytest.fixture
def outline(tmp_path):
    return lambda files: [
        (group.name, group.points, group.scoring, group.samples, " ".join(test.name for test in group.tests))
        for group in pairs.read(members(files), "task", tmp_path).groups
    ]


@pytest.mark.parametrize(("given", "answer", "groups"), HABITS)
@pytest.mark.parametrize("seed", range(5))
def test_every_habit_gives_the_same_tests_however_it_was_saved(tmp_path, given, answer, groups, seed):
    rng = random.Random(seed)
    wrapper, slash = rng.choice(["", "Тестови/", "examples/output/x/"]), rng.choice("/\\")
    files = [(name, b"") for name in [*LITTER, "__MACOSX/._1.in", ".DS_Store"]]
    for n, case in zip((0, 2, 9, 10), ("1a", "1b", "2a", "10a"), strict=True):
        for pattern, text in ((given, f"{n}\nin"), (answer, f"{n}\nout")):
            name = rng.choice([str, str.upper])(pattern.format(n=n, case=case, group=case[:-1]))
            text = (text + rng.choice(["", "\n", "\n\x1a"])).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
            content = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
            files.append((name + rng.choice(["", ".txt"]), content))
    rng.shuffle(files)
    archive = tmp_path / "a.zip"
    archive.write_bytes(zipped({(wrapper + name).replace("/", slash): content for name, content in files}))

    problem = packages.load(None, archive, archive.name, tmp_path)
    found = [(test.input.read_bytes(), test.answer.read_bytes()) for test in problem.tests()]
    assert found == [(b"%d\nin\n" % n, b"%d\nout\n" % n) for n in (0, 2, 9, 10)]
    assert [(group.points, group.samples) for group in problem.groups] == [
        (Fraction(100, groups), False)
    ] * groups


@pytest.mark.parametrize(("given", "answer", "_"), HABITS)
def test_any_missing_file_is_noticed(outline, given, answer, _):
    names = [name.format(n=n, case=f"{n}a", group=n) for n in (1, 2) for name in (given, answer)]
    for index, missing in enumerate(names):
        with pytest.raises(InputError, match=f"^{names[index ^ 1]} has no"):
            outline({name: "" for name in names if name != missing})


def test_samples_come_first_and_groups_share_the_points(outline):
    assert outline(paired("abc10a abc2b abc2a abc1 abc1ocen abc0")) == [
        ("samples", 0, "each", True, "abc0 abc1ocen"),
        ("1", Fraction(100, 3), "all", False, "abc1"),
        ("2", Fraction(100, 3), "all", False, "abc2a abc2b"),
        ("10", Fraction(100, 3), "all", False, "abc10a"),
    ]


def test_a_folder_of_samples_makes_no_groups(outline):
    assert outline(paired("data/secret/1 data/secret/2 data/sample/1")) == [
        ("samples", 0, "each", True, "sample/1"),
        ("tests", 100, "each", False, "secret/1 secret/2"),
    ]


def test_samples_alone_are_the_scored_tests(outline):
    assert outline(paired("sample-1 sample-2")) == [("tests", 100, "each", False, "sample-1 sample-2")]


def test_group_names_do_not_repeat(outline):
    groups = outline(paired("sample/1 secret/samples/1 secret/samples/2 secret/big/1"))
    assert [(name, samples) for name, _, _, samples, _ in groups] == [
        ("samples", True),
        ("big", False),
        ("samples-2", False),
    ]


def test_subtask_files_decide_groups_and_points(outline):
    assert outline(
        paired("t/tests/0-01 t/tests/0-02 t/tests/1-01 t/tests/random-1")
        | {
            "t/subtasks/00-samples.json": subtask(0, "0-01"),
            "t/subtasks/10-full.json": subtask(69.9, "random-1 1-01 0-01"),
            "t/subtasks/2-small.json": "\ufeff" + subtask(30.1, "1-01"),
            "t/subtasks/3-unscored.json": subtask(0, "0-02"),
        }
    ) == [
        ("samples", 0, "each", True, "0-01"),
        ("2-small", Fraction("30.1"), "all", False, "1-01"),
        ("3-unscored", 0, "all", False, "0-02"),
        ("10-full", Fraction("69.9"), "all", False, "10-full/0-01 10-full/1-01 random-1"),
    ]


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ("1.ans", "1.out and 1.ans are the same test"),
        ("2.inn 2.otu", "2.inn may hold a test.*\n2.otu may hold a test"),
        ("big.in.gz", "big.in.gz may hold a test"),
        ("more-tests.zip", "more-tests.zip may hold a test"),
        ("a.out", "a.out has no input"),
        (
            "a/testcases/1.in a/testcases/1.out b/testcases/1.in b/testcases/1.out",
            "a and b look like different",
        ),
        ("a/a.in.1 a/a.out.1 b/b.in.1 b/b.out.1", "a and b look like different"),
        (" ".join(f"x{number}.in" for number in range(30)), "Faults not shown: 10"),
        ({"subtasks/1.json": "{"}, "subtasks/1.json cannot be read"),
        ({"subtasks/1.json": subtask(-1, "1")}, "subtasks/1.json needs"),
        ({"subtasks/1.json": subtask(float("nan"), "1")}, "subtasks/1.json needs"),
        ({"subtasks/1.json": subtask(5, "")}, "subtasks/1.json needs"),
        ({"subtasks/1.json": subtask(5, "2")}, "lists the test 2, which is missing.*\n1.in is in no subtask"),
    ],
)
def test_a_doubtful_file_is_refused_by_name(tmp_path, files, reason):
    with pytest.raises(InputError, match=reason):
        pairs.read(members("1.in 1.out") + members(files), "task", tmp_path)
    assert list(tmp_path.iterdir()) == []


def test_added_tests_need_no_answers_and_the_rest_is_listed():
    found, ignored = pairs.find_pairs(
        members({"t/in10": "", "t/in2": "", "a.out": "\x7fELF", "x.md": ""}), "a"
    )
    assert [(pair.name, pair.answer) for pair in found] == [("2", None), ("10", None)]
    assert ignored == ["a.out", "x.md"]


def test_linked_files_are_written_once(tmp_path):
    (tmp_path / "given/a").mkdir(parents=True)
    for name, text in paired("1").items():
        (tmp_path / "given/a" / name).write_text(text)
    (tmp_path / "given/b").symlink_to("a")
    first, second = packages.load(None, tmp_path / "given", "given", tmp_path).tests()
    assert (first.name, second.name, first.input) == ("a/1", "b/1", second.input)
