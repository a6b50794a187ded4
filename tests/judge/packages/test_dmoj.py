import pytest

from judge.problem import OutputOnly
from tests.judge.packages.written import doubling, load_written, notes, outline, refusal, zipped
from tests.judge.problems import judge_text

TESTS = doubling(4, "{}")
ONE = "test_cases: [{in: 1.in, out: 1.out, points: 10}]\n"
BATCHES = """test_cases:
- {in: 1.in, out: 1.out, points: 0}
- {points: 20, batched: [{in: 1.in, out: 1.out}, {in: 2.in, out: 2.out}]}
- {in: 3.in, out: 3.out, points: 5}
- {points: 30, batched: [{in: 4.in, out: 4.out}], dependencies: [1]}
"""


@pytest.mark.parametrize(("fails", "score"), [(0, 55), (1, 0), (2, 5), (3, 50), (4, 25)])
def test_batches_dependencies_and_cases_without_points(engine, tmp_path, fails, score):
    problem = load_written(
        engine, tmp_path, {"init.yml": "archive: t.zip\n" + BATCHES, "t.zip": zipped(TESTS)}
    )
    assert (
        judge_text(engine, problem, "a.py", f"n = int(input()); print(2 * n + (n == {fails}))").score == score
    )
    assert not any(group.samples for group in problem.groups)
    assert "no time limit" in notes(problem)


@pytest.mark.parametrize(
    ("settings", "names", "groups"),
    [
        ("points: 5", "a.10 a.2", [("1-2", 10, ["a.2", "a.10"])]),
        (
            "test_cases: {case_points: [1, 9]}",
            "a.1.1 a.1.2 a.2.1",
            [("batch 1", 1, ["a.1.1", "a.1.2"]), ("batch 2", 9, ["a.2.1"])],
        ),
        (
            r"test_cases: {input_format: '(?P<batch>\d)(?P<case>.)\.in', "
            r"output-format: '(?P<batch>\d)(?P<case>.)\.out'}",
            "1b 1a",
            [("batch 1", 1, ["1a", "1b"])],
        ),
    ],
)
def test_cases_are_found_by_their_names(engine, tmp_path, settings, names, groups):
    tests = {f"{name}.{ending}": name + ending for name in names.split() for ending in ("in", "out")}
    problem = load_written(
        engine, tmp_path, {"init.yml": f"archive: t.zip\n{settings}", "t.zip": zipped(tests)}
    )
    assert outline(problem) == groups
    assert all(test.answer.read_text() == f"{test.name}out\n" for test in problem.tests())


@pytest.mark.parametrize(
    ("generator", "text"),
    [
        ("{source: g.py}", "import sys; print(sys.argv[1]); print(sys.argv[1] * 99999, file=sys.stderr)"),
        (
            "{source: g.c, flags: [-O2, -DCOUNT=99999]}",
            "#include <stdio.h>\n"
            "int main(int n, char **a) { puts(a[1]); for (n = COUNT; n--;) fputs(a[1], stderr); }",
        ),
    ],
)
def test_a_generator_prints_the_answer_on_standard_error(engine, tmp_path, generator, text):
    settings = f"generator: {generator}\ntest_cases: [{{generator_args: [7]}}, {{in: 1.in, out: 1.out}}]"
    problem = load_written(engine, tmp_path, {"init.yml": settings, "g.py": text, "g.c": text, **TESTS})
    assert [(test.input.read_text(), test.answer.read_text()) for test in problem.tests()] == [
        ("7\n", "7" * 99999 + "\n"),
        ("1\n", "2\n"),
    ]


def test_each_case_may_have_its_own_comparison(engine, tmp_path):
    settings = """checker: {name: floatsabs, args: {precision: 1}}
test_cases: [{out: 1.out, points: 1}, {out: 1.out, points: 2, checker: standard}]"""
    problem = load_written(engine, tmp_path, {"init.yml": settings, **TESTS})
    assert judge_text(engine, problem, "a.py", "print(2.05)").score == 1


FUNCTION = """from dmoj.checkers import standard
from dmoj.result import CheckerResult
from dmoj.utils.unicode import utf8text

def check(process_output, judge_output, judge_input, point_value, submission_source, longest, **kwargs):
    assert utf8text(judge_input) == "1\\n" and process_output != b"crash\\n"
    if not standard.check(process_output, judge_output):
        return False
    return CheckerResult(True, point_value / (1 if len(submission_source) <= longest else 4), "Well done")
"""


@pytest.mark.parametrize(
    ("text", "verdict", "score"),
    [("print(2)", "AC", 10), ("print(1 + 1)", "AC", 2.5), ("print(3)", "WA", 0), ("print('crash')", "JE", 0)],
)
def test_a_python_check_function(engine, tmp_path, text, verdict, score):
    files = {"init.yml": ONE + "checker: {name: c.py, args: {longest: 9}}", "c.py": FUNCTION, **TESTS}
    result = judge_text(engine, load_written(engine, tmp_path, files), "a.py", text)
    assert (result.verdict, result.score) == (verdict, score)


@pytest.mark.parametrize(
    ("checker", "score"), [("linecount", 5), ("{name: linematches, args: {point_distribution: [1, 4]}}", 2)]
)
def test_the_comparisons_that_give_points_by_line(engine, tmp_path, checker, score):
    files = {"init.yml": f"{ONE}checker: {checker}", "1.in": "", "1.out": "a\nb\n"}
    assert judge_text(engine, load_written(engine, tmp_path, files), "a.py", "print('a\\nc')").score == score


@pytest.mark.parametrize(
    ("options", "text", "score"),
    [
        ("type: default", "sys.exit(open(sys.argv[2]).read() != '7\\n')", 10),
        ("args_format_string: 'x {output_file}'", "sys.exit(sys.argv[1] == 'x' and 1)", 0),
        ("type: testlib", "print('points 4', file=sys.stderr); sys.exit(7)", 4),
        ("type: coci", "print('partial 3/5', file=sys.stderr); sys.exit(7)", 6),
        ("type: peg", "print(open(sys.argv[1]).read() + '10'); sys.exit(1)", 2),
    ],
)
def test_bridged_checkers(engine, tmp_path, options, text, score):
    settings = f"{ONE}checker: {{name: bridged, args: {{files: c.py, lang: PY3, {options}}}}}"
    problem = load_written(engine, tmp_path, {"init.yml": settings, "c.py": f"import sys\n{text}", **TESTS})
    result = judge_text(engine, problem, "a.py", "print(7)")
    assert (result.verdict, result.score) == ("AC" if score else "WA", score)


@pytest.mark.parametrize("name", ["a.c", "a.cpp"])
def test_a_signature_grader_includes_its_header_and_renames_main(engine, tmp_path, name):
    files = {
        "init.yml": ONE + "signature_grader: {entry: g.c, header: twice.h}",
        "twice.h": "#define FACTOR 2\nint twice(int);",
        "g.c": '#include <stdio.h>\n#include "twice.h"\nint main() { printf("%d", twice(1)); }',
    }
    problem = load_written(engine, tmp_path, files | TESTS)
    text = "int twice(int n) { return FACTOR * n; }\nint main() { return 1; }"
    assert judge_text(engine, problem, name, text).score == 10
    assert list(problem.function_graders["c"].public) == ["twice.h"]


def test_neither_side_of_an_unbuffered_interaction_needs_to_flush(engine, tmp_path):
    files = {
        "init.yml": ONE + "unbuffered: true\ninteractive: {files: i.py, lang: PY3}",
        "i.py": "import sys\nprint(open(sys.argv[1]).read().strip())\n"
        "got = sys.stdin.readline()\nprint(0)\nsys.exit(got != open(sys.argv[2]).read())",
    }
    text = (
        '#include <stdio.h>\nint main() { int n; scanf("%d", &n); printf("%d\\n", 2 * n); scanf("%d", &n); }'
    )
    assert judge_text(engine, load_written(engine, tmp_path, files | TESTS), "a.c", text).score == 10


def test_output_only_and_named_files(engine, tmp_path):
    only = load_written(engine, tmp_path, {"init.yml": ONE + "output_only: true", **TESTS}, "only")
    named = load_written(
        engine, tmp_path, {"init.yml": ONE + "file_io: {input: a.inp, output: a.out}", **TESTS}
    )
    assert (only.kind, named.input_file, named.output_file) == (OutputOnly(), "a.inp", "a.out")


@pytest.mark.parametrize(
    ("settings", "checker", "reason"),
    [
        (ONE + "custom_judge: c.py", "", "custom_judge"),
        ("test_cases+: '[{}]'", "", "“test_cases+” is Python code"),
        (ONE + "chekcer: easy", "", "Did you mean “checker”"),
        (ONE + "checker: clever", "", "clever"),
        (ONE + "checker: {name: floats, args: {digits: 3}}", "", "digits"),
        (ONE + "checker: c.py", "from dmoj.judgeenv import env", "dmoj.judgeenv.env"),
        (
            ONE + "checker: c.py",
            "def check(a, b, **more): return more['execution_time'] < 1",
            "execution_time",
        ),
        (ONE + "checker: c.py", "def check(a, b, result, **more): return result.max_memory", "“result”"),
        (ONE + "checker: c.py", "print 'old'", "not valid Python 3"),
        (ONE + "checker: {name: bridged, args: {files: c.py, lang: PY2}}", "", "PY2"),
        (ONE + "symlinks: {a: /dev/stdout}", "", "/dev/stdout"),
        ("test_cases: [{in: 9.in}]", "", "no file 9.in"),
        ("test_cases: [{batched: [{in: 1.in}], dependencies: [1]}]", "", "earlier groups"),
        ("test_cases: [{batched: [{points: 1}, {points: 2}]}]", "", "different points"),
        ("test_cases: [{checker: c.py}, {}]", "", "different checker programs"),
        ("archive: t.zip\ntest_cases: {input_format: '('}", "", "unterminated subpattern"),
        ("archive: c.py", "not a zip", "c.py is not"),
        ("test_cases: []", "", "lists no tests"),
        ("test_cases: {output_format: none}", "", "has no answer file"),
    ],
)
def test_what_cannot_be_judged_alike_is_refused_by_name(engine, tmp_path, settings, checker, reason):
    files = {"init.yml": settings, "c.py": checker, "t.zip": zipped(TESTS), **TESTS}
    assert reason in refusal(engine, tmp_path, files)
