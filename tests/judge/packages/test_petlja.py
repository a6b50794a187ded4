import io

import pytest

from judge.grading import grade
from judge.packages import petlja
from judge.packages.members import Member
from judge.problem import OutputOnly, Outputs
from judge.verification import verify
from tests.judge.packages.written import doubling, load_written, notes, outline, refusal
from tests.judge.problems import judge_text

HEAD = "---\ntimelimit: 0.5\nmemlimit: 128\n---\n"
EXAMPLE = "## Пример 1\n\n### Улаз\n\n~~~\n1\n~~~\n\n### Излаз\n\n~~~\n2\n~~~\n\n"
STATEMENT = f"{HEAD}Удвостручити број $n$.\n\n{EXAMPLE}## Ограничења\n\nНема их.\n"
BY_TEST = "type: testcase\nscore_total: 100\nscore_overrides:\n  - {name: 1, score: 0}\npublic: [1, 2, 3]\n"
BY_SUBTASK = """type: subtask
score_total: 100
groups:
  - {id: 1, score: 0, testcases: [1]}
  - {id: 2, score: 30, testcases: [2, 4]}
  - {id: 3, score: 70, testcases: [1, 2, 3, 4, 5]}
public: [1, 2, 3]
"""
TASK = {"statement.md": STATEMENT, "scoring.yaml": BY_TEST, **doubling(5, "testcases/{:02d}")}
# The answer gets 5, or itself if it is above 10. Other even numbers get 3, and odd ones pass in silence.
CHECKER = """#include <cstdio>
int main(int, char **paths) {
    int got = -1, wanted = 0;
    fscanf(fopen(paths[1], "r"), "%d", &got);
    fscanf(fopen(paths[2], "r"), "%d", &wanted);
    if (got < 0 || wanted < 0) return -1;
    if (got % 2 == 0) printf("%d\\n", got == wanted ? (wanted > 10 ? wanted : 5) : 3);
}
"""
RIGHT = "print(2 * int(input()))"


def test_a_task_has_its_limits_points_and_statement(engine, tmp_path):
    problem = load_written(engine, tmp_path, TASK, "03_dupli_broj")
    assert (problem.time_limit, problem.memory_limit, problem.title) == (0.5, 128, {"sr": "Dupli broj"})
    assert outline(problem) == [("samples", 0, ["01"]), ("2-5", 100, ["02", "03", "04", "05"])]
    assert problem.statements["sr"].split() == "Удвостручити број $n$. --- ## Ограничења Нема их.".split()  # noqa: SIM905
    assert notes(problem) == "Read as a Petlja task."
    assert judge_text(engine, problem, "a.py", "print(min(6, 2 * int(input())))").score == 50


def test_subtasks_are_numbered_as_in_the_statement_and_share_tests(engine, tmp_path):
    problem = load_written(engine, tmp_path, TASK | {"scoring.yaml": BY_SUBTASK})
    assert outline(problem) == [
        ("samples", 0, ["01"]),
        ("1", 30, ["02", "04"]),
        ("2", 70, ["2/01", "2/02", "03", "2/04", "05"]),
    ]
    assert judge_text(engine, problem, "a.py", "print(min(8, 2 * int(input())))").score == 30


@pytest.mark.parametrize(
    ("example", "samples"),
    [
        ("Primer 1\n **Ulaz:**\n```text\n1\n```\n**Izlaz**\n<br>\n\n```\n2\n```\n", ["01"]),
        ("## Примери\n### Пример\n#### Улаз\n~~~\n3 \n~~~\n#### Излаз\n~~~\n6\n~~~", ["03"]),
        ("### Ulaz\n```\n1\n```\n### Izlaz\n```\n7\n```\n", []),
        ("Na primer:\n```\n1\n```\n```\n2\n```\n", []),
    ],
)
def test_only_a_test_that_the_statement_shows_is_a_sample(engine, tmp_path, example, samples):
    problem = load_written(engine, tmp_path, TASK | {"statement.md": f"{HEAD}Broj.\n\n{example}"})
    assert [test.name for group in problem.groups if group.samples for test in group.tests] == samples
    assert problem.max_score == 100
    assert ("```" in problem.statements["sr"] or "~~~" in problem.statements["sr"]) == (not samples)


def test_explanations_and_pictures_stay(engine, tmp_path):
    second = (
        "## Пример 2\n### Улаз\n~~~\n2\n~~~\n### Излаз\n~~~\n4\n~~~\n### Објашњење\n![](s.png) \\$a^2\\$\n"
    )
    files = {"statement.md": f"{HEAD}{EXAMPLE}{second}![](lost.png)", "s.png": b"\x89PNG"}
    problem = load_written(engine, tmp_path, TASK | files)
    assert (
        problem.statements["sr"].strip()
        == "---\n\n## Пример 2\n### Објашњење\n![](s.png) $a^2$\n![](lost.png)"
    )
    assert list(problem.pictures) == ["s.png"]
    assert "lost.png, which is missing" in notes(problem)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_files_saved_on_windows(engine, tmp_path, encoding):
    saved = {name: text.replace("\n", "\r\n").encode(encoding) for name, text in TASK.items()}
    problem, plain = load_written(engine, tmp_path, saved, "saved"), load_written(engine, tmp_path, TASK)
    assert (outline(problem), problem.statements) == (outline(plain), plain.statements)


@pytest.mark.slow
@pytest.mark.parametrize("divisor", ["divisor: 5\n", ""])
def test_a_checker_s_score_is_divided(engine, tmp_path, divisor):
    problem = load_written(
        engine, tmp_path, TASK | {"checker.cpp": CHECKER, "scoring.yaml": BY_TEST + divisor}
    )
    grades = [
        judge_text(engine, problem, "a.py", text) for text in (RIGHT, "print(0)", "print(1)", "print(-1)")
    ]
    assert [(each.verdict, each.score) for each in grades] == [("AC", 100), ("AC", 60), ("AC", 20), ("WA", 0)]
    assert ("full marks are 5" in notes(problem)) == (not divisor)


OUTPUT_ONLY = {
    "statement.md": f"{HEAD}Ово је задатак са познатим улазом.\n\n{EXAMPLE}",
    "scoring.yaml": "type: testcase\nscore_total: null\npublic: [1, 2]\n",
    "checker.cpp": CHECKER,
    **doubling(2, "testcases/{:02d}"),
}


@pytest.mark.slow
def test_an_output_only_task_is_worth_what_the_checker_gives_the_jury(engine, tmp_path):
    problem = load_written(
        engine, tmp_path, OUTPUT_ONLY | {"testcases/01.out": "30", "testcases/02.out": "70"}
    )
    assert (problem.kind, outline(problem)) == (OutputOnly(), [("01", 30, ["01"]), ("02", 70, ["02"])])
    assert "Улаз" in problem.statements["sr"]
    (tmp_path / "sent").write_text("70")
    assert grade(engine, problem, Outputs(dict.fromkeys(("01", "02"), tmp_path / "sent"))).score == 73


@pytest.mark.slow
def test_without_the_jury_s_outputs_the_checker_s_points_are_taken_as_they_come(engine, tmp_path):
    problem = load_written(
        engine, tmp_path, OUTPUT_ONLY | {"testcases/01.out": "-1", "testcases/02.out": "70"}
    )
    (tmp_path / "sent").write_text("70")
    assert (problem.max_score, grade(engine, problem, Outputs({"02": tmp_path / "sent"})).score) == (100, 70)
    assert "taken to be worth 100" in notes(problem)


GRADERS = {
    "statement.md": f"{HEAD}`function Dupli : longint;` zove `function Daj(I: longint): longint;`",
    "grader/cpp/code.h": "#pragma once\n/* int Old(); */\nint Daj(int I);\nint Dupli();\n",
    "grader/cpp/main.cpp": '#include <cstdio>\n#include "code.h"\nint n;\nint Daj(int i) { return n; }\n'
    'int main() { scanf("%d", &n); printf("%d\\n", Dupli()); }\n',
    "grader/pas/grader.pas": "program grader;\nuses code;\nvar n: longint;\n"
    "function Daj(I: longint): longint; [public, alias : 'DAJ'];\nbegin Daj := n; end;\n"
    "begin read(n); writeln(Dupli); end.\n",
}


@pytest.mark.parametrize(
    ("language", "blank", "filled"),
    [("cpp", "return {};", "return 2 * Daj(1);"), ("pascal", "begin\n", "begin Dupli := 2 * Daj(1);")],
)
def test_a_function_task_gets_a_template_that_works(engine, tmp_path, language, blank, filled):
    problem = load_written(engine, tmp_path, TASK | GRADERS)
    template = problem.templates[language]
    verdicts = [
        judge_text(engine, problem, "a", text, language).verdict
        for text in (template, template.replace(blank, filled))
    ]
    assert verdicts == ["WA", "AC"]
    assert list(problem.function_graders["cpp"].public) == ["code.h"]
    assert problem.function_graders[language].main not in problem.function_graders[language].public


def test_the_attachments_give_the_template_and_the_public_grader(engine, tmp_path):
    attached = {
        "attachments/code.cpp": "int Dupli() { return 1; }",
        "attachments/grader.cpp": "int main() {}",
    }
    problem = load_written(engine, tmp_path, TASK | GRADERS | attached)
    assert problem.templates["cpp"] == attached["attachments/code.cpp"]
    assert problem.function_graders["cpp"].public["main.cpp"] == "int main() {}"
    assert sorted(problem.attachments) == ["code.cpp", "grader.cpp"]


@pytest.mark.parametrize(
    ("change", "note"),
    [
        ({"statement.md": "Broj."}, "no time limit, so it is 1 s"),
        ({"statement.md": None}, "no memory limit, so it is 64 MiB"),
        ({"statement.md": "---\nboja: plava\n---\n"}, "ignored: boja"),
        ({"scoring.yaml": None}, "share 100 points equally"),
        ({"scoring.yaml": BY_SUBTASK.replace("70", "60")}, "add up to 90"),
        ({"scoring.yaml": BY_SUBTASK.replace(", 5]", "]")}, "left out: 05"),
        ({"testcases/03.in": None, "testcases/03.out": None}, "numbers skip 3"),
        ({"testcases/03.out": "0.25"}, "printed exactly"),
    ],
)
def test_what_is_assumed_is_noted(engine, tmp_path, change, note):
    assert note in notes(load_written(engine, tmp_path, TASK | change))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"scoring.yaml": BY_TEST + "divsor: 5"}, "Did you mean “divisor”"),
        ({"scoring.yaml": "type: best"}, "testcase, subtask"),
        ({"scoring.yaml": "type: subtask\ngroups: [7]"}, "a list of maps"),
        ({"scoring.yaml": BY_SUBTASK, "testcases/03.in": None, "testcases/03.out": None}, "lists the test 3"),
        ({"testcases/03.out": None}, "03.in has no answer"),
        ({"checker.exe": b"MZ\0"}, "checker.exe looks like a checker"),
        ({"attachments/grader.cpp": "int main() {}"}, "grader/ is missing"),
        ({"statement.md": "---\ntimelimt: 3\n---\n"}, "Did you mean “timelimit”"),
        ({"statement.md": "---\ntitle: A\ntimelimit: [\n---\n"}, "statement.md, line 4"),
        ({"statement.md": "---\ngcc-flags: -O2 -DFAST\n---\n"}, "-DFAST"),
        ({"checker.cpp": '#include "testlib.h"\nint main() {}'}, "includes testlib.h"),
    ],
)
def test_what_could_change_a_verdict_stops_the_import(engine, tmp_path, change, reason):
    assert reason in refusal(engine, tmp_path, TASK | change)


def test_each_task_of_a_season_is_a_root():
    names = (
        "README.md s/1/a/statement.md s/1/a/testcases/01.in s/1/a/attachments/scoring.yaml s/2/b/b-st.md "
        "s/3/c/scoring.yaml s/3/c/01.in plain/testcases/01.in other/statement.md other/tests/1.in"
    )
    members = [Member(name, 0, io.BytesIO, name) for name in names.split()]
    assert set(petlja.FORMAT.roots(members)) == {"s/1/a/", "s/2/b/", "s/3/c/"}


SOLUTIONS = "solutions:\n  - {name: ex0, lang: [py]}\n  - {name: ex1, lang: [py, cs], expected-status: WA}\n"
AUTHORED = {
    "d-st.md": f"---\ntitle: Дупли\ntimelimit: 1.0 # секунде\ntags: []\n{SOLUTIONS}---\n{EXAMPLE}",
    "d.py": RIGHT,
    "d-ex1.py": "print(2)",
    "d-tgen.py": "import random\ntest_count = 3\n"
    "def gen_test(n, tin): print(n * 100 + random.randrange(99), file=tin)",
}


def test_an_authored_task_is_generated_and_its_solutions_are_labelled(engine, tmp_path):
    problem = load_written(engine, tmp_path, AUTHORED)
    assert outline(problem) == [
        ("samples", 0, ["example-01"]),
        ("2-4", 100, ["generated-01", "generated-02", "generated-03"]),
    ]
    assert [int(test.answer.read_text()) // 200 for test in problem.tests()] == [0, 1, 2, 3]
    assert (problem.title, [each.expected for each in problem.solutions]) == ({"sr": "Дупли"}, ["AC", "WA"])
    assert verify(engine, problem).sound
    assert "no file d-ex1.cs" in notes(problem)


@pytest.mark.parametrize(
    ("scoring", "numbers", "names"),
    [("d-scoring.yaml", "[2, 4]", ["crafted-01", "generated-01"]), ("scoring.yaml", "[2]", ["crafted-02"])],
)
def test_authored_tests_are_numbered_as_on_petlja(engine, tmp_path, scoring, numbers, names):
    files = AUTHORED | {
        "d-st.md": AUTHORED["d-st.md"].replace("tags: []", "crafted-dir: hand"),
        "hand/a.in": "7",
        "hand/b.in": "8",
        "hand/b.out": "16.0",
        scoring: f"type: subtask\ngroups: [{{id: 1, score: 9, testcases: {numbers}}}]",
    }
    problem = load_written(engine, tmp_path, files)
    assert outline(problem)[-1] == ("1", 9, names)
    assert problem.checker == "decimals"


GENERATOR = """#include "../tgen.hpp"
int rand_seed = 0, test_count = 40;
void gen_test(int, ostream &tin) {
    auto [a, b] = random_pair(1, 2);
    auto [year, month, day] = random_date(2023, 2023);
    tin << random_value(-3, 3) << ' ' << a + b << ' ' << (day <= 28 || month != 2) << ' ';
    print_array_inline(random_subset(3, 5, 7, true), tin);
    print_array(random_sorted_array(2, 10, 1, 1), tin, true);
    tin << daysInMonth(8, 2024) + daysInMonth(2, 2024) << ' ' << random_string_digits(4).size() << endl;
}
"""


@pytest.mark.slow
def test_a_generator_gets_a_stand_in_for_the_missing_header(engine, tmp_path):
    problem = load_written(engine, tmp_path, AUTHORED | {"d-tgen.cpp": GENERATOR, "d.py": "print(2)"})
    made = [test.input.read_text().split(maxsplit=1) for test in problem.groups[-1].tests]
    assert {int(first) for first, _ in made} == set(range(-3, 4))
    assert {rest for _, rest in made} == {"3 1 3\n5 6 7\n10\n11\n60 4\n"}
    assert "tests differ from Petlja's" in notes(problem)


@pytest.mark.slow
def test_a_generator_takes_the_package_s_own_header(engine, tmp_path):
    header = '#include <cstdio>\nint main() { fputs("21", fopen("test_01.in", "w")); }'
    problem = load_written(
        engine, tmp_path, AUTHORED | {"d-tgen.cpp": '#include "tgen.hpp"', "tgen.hpp": header}
    )
    assert problem.groups[-1].tests[0].answer.read_text() == "42\n"
    assert "tgen.hpp" not in notes(problem)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"d-tgen.cpp": '#include "tgen-graph.hpp"'}, "petljapub's data/tgen"),
        ({"d-tgen.py": "test_count = 1 / 0"}, "ZeroDivisionError"),
        ({"d.py": None}, "no reference solution"),
    ],
)
def test_tests_that_cannot_be_made_stop_the_import(engine, tmp_path, change, reason):
    assert reason in refusal(engine, tmp_path, AUTHORED | change)


@pytest.mark.parametrize(
    ("statement", "tests"),
    [
        ({"zbir-st.md": STATEMENT}, "testovi/{}"),
        ({"zbir-st.md": STATEMENT}, "{}"),
        ({"zbir-st.md": "Bez primera."}, "testovi/{}"),
        ({"tekst/zbir-st.md": STATEMENT}, "testovi/{}"),
        ({"statement.md": STATEMENT, "scoring.yaml": BY_TEST}, "testovi/{}"),
    ],
)
def test_tests_are_found_outside_their_usual_folder(engine, tmp_path, statement, tests):
    problem = load_written(engine, tmp_path, statement | doubling(3, tests))
    assert sorted(test.answer.read_text() for test in problem.tests()) == ["2\n", "4\n", "6\n"]
