import dataclasses
import platform

import pytest

from judge.building.inclusion import compile_as_judged, languages_taken, with_public_graders
from judge.engine import compiling
from judge.errors import InputError, JudgeError
from judge.grading import grade
from judge.languages import Source, find_language
from judge.problem import FunctionGrader, Solution
from judge.verdicts import Verdict
from tests.judge.problems import one_test_problem

SECRET = "canary_4711"
C_MAIN = f'int main() {{ int a, b; scanf("%d %d", &a, &b); printf("%d\\n", add(a, b)); /* {SECRET} */ }}\n'
C_RIGHT = "int add(int a, int b) { return a + b; }"
PASCAL_MAIN = f"var a, b, {SECRET}: longint;\nbegin readln(a, b); writeln(add(a, b)) end."
PASCAL_RIGHT = "function add(a, b: longint): longint; begin add := a + b end;"


@dataclasses.dataclass
class Task:
    language: str
    files: dict
    submitted: str
    right: str
    unfit: str
    quoting: tuple = ()

    def problem(self, folder, files=(), public=(), prelude="", **settings):
        grader = FunctionGrader(
            next(iter(self.files)), self.files | dict(files), (self.submitted,), dict(public), prelude
        )
        language = "python" if self.language == "pypy" else self.language
        return one_test_problem(folder, "19 23\n", "42\n", function_graders={language: grader}, **settings)

    def source(self, text=None):
        return Source("mine", find_language(self.language), text or self.right)


PYTHON = Task(
    "python",
    {"grader.py": f"import zbir\nprint(zbir.add(*[19], 23) and zbir.add(19, 23))  # {SECRET}\n"},
    "zbir.py",
    "def add(a, b):\n    return a + b\n",
    "def add(a):\n    return a\n",
)
TASKS = {
    "c": Task(
        "c",
        {"grader.c": f'#include <stdio.h>\n#include "zbir.h"\n{C_MAIN}', "zbir.h": "int add(int, int);"},
        "zbir.c",
        C_RIGHT,
        "static int add(int a, int b) { return a + b; }",
        ('#include "grader.c"\n#error', '#line 3 "grader.c"\nint x = ;', '#include "0.o"'),
    ),
    "cpp": Task(
        "cpp",
        {"grader.cpp": f"#include <cstdio>\nint add(int, int);\n{C_MAIN}"},
        "zbir.cpp",
        C_RIGHT,
        "long long add(long long a, long long b) { return a + b; }",
        ('#define main(x) )\n#include "grader.cpp"',),
    ),
    "cpp-included": Task(
        "cpp",
        {"main.cpp": f'#include <cstdio>\n#include "code.cpp"\n{C_MAIN}'},
        "code.cpp",
        C_RIGHT,
        "int add(int a) { return a; }",
        ("#define scanf(...) static_assert(0, #__VA_ARGS__)", "#line 3 __BASE_FILE__\nint x = ;"),
    ),
    "pascal": Task(
        "pascal",
        {
            "grader.pas": f"uses zbir;\n{PASCAL_MAIN}",
            "zbirlib.pas": "unit zbirlib; interface const z = 0; implementation end.",
        },
        "zbir.pas",
        f"unit zbir; interface function add(a, b: longint): longint;"
        f" implementation uses zbirlib; {PASCAL_RIGHT} end.",
        f"unit zbir; interface implementation {PASCAL_RIGHT} end.",
        ("unit zbir; interface {$macro on}{$define uses:=type} {$I grader.pas}",),
    ),
    "pascal-included": Task(
        "pascal",
        {"main.pas": f"{{$I code.pas}}\n{PASCAL_MAIN}"},
        "code.pas",
        PASCAL_RIGHT,
        "function add(a: longint): longint; begin add := a end;",
    ),
    "java": Task(
        "java",
        {
            "grader.java": "public class grader { static int zero() { return 0; }\n"
            f"public static void main(String[] a) {{ System.out.println(new zbir().add(19, 23)); }} }}"
            f" // {SECRET}"
        },
        "zbir.java",
        "public class zbir { int add(int a, int b) { return a + b + grader.zero(); }"
        " public static void main(String[] a) {} }",
        "public class zbir { int add(int a) { return a; } }",
    ),
    "python": PYTHON,
    "pypy": dataclasses.replace(PYTHON, language="pypy"),
    "rust": Task(
        "rust",
        {"grader.rs": f'mod zbir;\nfn main() {{ println!("{{}}", zbir::add(19, 23)); }} // {SECRET}\n'},
        "zbir.rs",
        "pub fn add(a: i32, b: i32) -> i32 { a + b }",
        "fn add(a: i32, b: i32) -> i32 { a + b }",
        ('compile_error!(include_str!("grader.rs"));',),
    ),
    "csharp": Task(
        "csharp",
        {"grader.cs": "class grader { static void Main() { System.Console.WriteLine(zbir.add(19, 23)); } }"},
        "zbir.cs",
        "class zbir { public static int add(int a, int b) { return a + b; } }",
        "class zbir { public static int add(int a) { return a; } }",
    ),
    "go": Task(
        "go",
        {"grader.go": 'package main\nimport "fmt"\nfunc main() { fmt.Println(add(19, 23)) }'},
        "zbir.go",
        "package main\nfunc add(a, b int) int { return a + b }",
        "package main\nfunc add(a int) int { return a }",
    ),
}
every_task = pytest.mark.parametrize("task", TASKS.values(), ids=list(TASKS))


def refused(engine, problem, source):
    compilation = compile_as_judged(engine, problem, source)
    assert compilation.program is None
    assert SECRET not in f"{compilation.message} {compilation.output}".lower()
    return compilation


@every_task
def test_a_right_function_is_accepted(engine, task, tmp_path):
    result = grade(engine, task.problem(tmp_path), task.source())
    assert result.verdict is Verdict.AC, result


@every_task
def test_what_does_not_fit_the_grader_is_explained(engine, task, tmp_path):
    def message(text):
        return str(refused(engine, task.problem(tmp_path), task.source(text)).message)

    assert "cannot call add." in message(task.unfit)
    assert "calls add, which" in message(task.right.replace("add", "plus"))
    whole = message(find_language(task.language).self_test)
    assert "not for a whole program" in whole or "“class zbir”" in whole


@every_task
def test_an_error_of_ones_own_is_shown_and_the_grader_is_not(engine, task, tmp_path):
    own = refused(engine, task.problem(tmp_path), task.source(task.right.replace("a + b", "a + mistake 1")))
    assert (task.submitted in own.output, bool(own.message)) == (True, False)
    for text in task.quoting:
        assert "%d" not in refused(engine, task.problem(tmp_path), task.source(text)).output


@every_task
def test_a_broken_grader_is_the_jurys_fault(engine, task, tmp_path):
    main, text = next(iter(task.files.items()))
    problem = task.problem(tmp_path, {main: text.replace("add(", "add(+,(")})
    with pytest.raises(JudgeError, match=f"grader {main} does not compile"):
        compile_as_judged(engine, problem, task.source())


@pytest.mark.slow
def test_so_is_one_that_the_jurys_own_solution_does_not_fit(engine, tmp_path):
    task = TASKS["pascal"]
    files = {"grader.pas": "uses zbir; begin writeln(add(19, slip)) end."}
    problem = task.problem(tmp_path, files, solutions=(Solution(task.source(), Verdict.AC),))
    with pytest.raises(JudgeError, match="slip"):
        compile_as_judged(engine, problem, task.source(task.right + " "))


def test_a_python_traceback_quotes_no_line_of_the_grader(engine, tmp_path):
    problem = PYTHON.problem(tmp_path)
    program = compile_as_judged(engine, problem, PYTHON.source("def add(a, b):\n    return a // 0")).program
    with engine.run(program, problem.limits(program.toolchain.language)) as run:
        assert (b"a // 0" in run.errors, SECRET.encode() in run.errors) == (True, False)
    assert not any(SECRET.encode() in content for content in program.files.values())


@pytest.mark.slow
def test_a_grader_is_compiled_once_and_the_precompiled_header_is_kept(engine, tmp_path, monkeypatch):
    compiled = []

    def traced(sandbox, cache, toolchain, source):
        compiled.append(source.main)
        # With -H, g++ marks a precompiled header that it took with "!".
        recipe = dataclasses.replace(source.recipe, flags=(*source.recipe.flags, "-H"))
        return compiling.compile_source(sandbox, cache, toolchain, dataclasses.replace(source, recipe=recipe))

    task = TASKS["cpp"]
    problem = task.problem(tmp_path, {"zbir.h": "#include <vector>\nint add(int, int);"}, macros=("EVAL",))
    assert engine.self_test(find_language("cpp")).toolchain
    monkeypatch.setattr("judge.engine.compile_source", traced)
    for number in range(2):
        text = f'// {number}\n#include "zbir.h"\n#include <bits/stdc++.h>\n#ifdef EVAL\n{C_RIGHT}\n#endif'
        compilation = compile_as_judged(engine, problem, task.source(text))
        assert compilation.program
        assert compilation.output.startswith("! ")
    assert (compiled.count("grader.cpp"), compiled.count("zbir.cpp")) == (1, 2)


@pytest.mark.slow
def test_a_submission_may_forget_the_header(engine, tmp_path):
    task = TASKS["cpp"]
    files = {
        "grader.cpp": f'#include "zbir.h"\n{C_MAIN}',
        "zbir.h": '#include <cstdio>\nextern "C" int add(int, int);',
    }
    assert grade(engine, task.problem(tmp_path, files), task.source()).verdict is Verdict.AC


def test_a_prelude_keeps_the_contestants_line_numbers(engine, tmp_path):
    task = TASKS["c"]
    problem = task.problem(tmp_path, prelude='#include "zbir.h"\n#define main main_of_contestant\n')
    assert grade(engine, problem, task.source(C_RIGHT + "\nint main() {}")).verdict is Verdict.AC
    output = refused(engine, problem, task.source("\nint x = mistake;")).output
    assert ("zbir.c:2:9" in output, "2 | int x = mistake;" in output) == (True, True)


def test_a_header_is_quoted_only_in_its_public_form(engine, tmp_path):
    task = TASKS["c"]
    problem = task.problem(
        tmp_path, {"zbir.h": f"int add(int, int); // {SECRET}"}, {"zbir.h": "int add(int, int);"}
    )
    assert (
        "int add(int, int);"
        in refused(engine, problem, task.source('#include "zbir.h"\nvoid add() {}')).output
    )


def test_own_input_is_read_by_the_public_grader_where_there_is_one(engine, tmp_path):
    secret = PYTHON.problem(tmp_path, {"grader.py": "print('SV')"})
    assert with_public_graders(secret) == secret
    problem = PYTHON.problem(tmp_path, {"grader.py": "print('SV')"}, PYTHON.files)
    verdicts = [
        grade(engine, each, PYTHON.source()).verdict for each in (problem, with_public_graders(problem))
    ]
    assert verdicts == [Verdict.WA, Verdict.AC]


def test_a_language_without_a_grader_is_refused_by_name(engine, tmp_path):
    problem = PYTHON.problem(tmp_path)
    assert [language.id for language in languages_taken(problem)] == ["pypy", "python"]
    with pytest.raises(InputError, match=r"no grader for C\+\+. Use one of: PyPy, Python"):
        compile_as_judged(engine, problem, TASKS["cpp"].source())


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("c", "int add(double a) { return a; }", "cannot call add."),
        ("python", "class A:\n    def add(a, b): pass", "could not call your function"),
    ],
)
def test_a_misfit_that_still_builds_is_explained_on_the_test_that_it_fails(
    engine, tmp_path, name, text, reason
):
    assert reason in str(grade(engine, TASKS[name].problem(tmp_path), TASKS[name].source(text)).tests[0].hint)


@pytest.mark.slow
def test_what_the_linker_says_is_put_in_words(engine, tmp_path):
    task = TASKS["cpp"]
    problem = task.problem(tmp_path, {"grader.cpp": "int table[9];\n" + task.files["grader.cpp"]})
    clash, undefined = (
        str(refused(engine, problem, task.source(f"{more}\n{C_RIGHT}")).message)
        for more in ("int table[5];", "int ask(long); int x = ask(1);")
    )
    assert ("also defines table." in clash, "uses ask, which is defined nowhere" in undefined) == (True, True)


if platform.machine() == "x86_64":

    def test_untouched_globals_may_pass_2_gib(engine, tmp_path):
        text = "volatile char x[1200 << 20], y[1200 << 20], z[1200 << 20];\n"
        text += C_RIGHT.replace("a + b", "a + b + x[1] + y[1] + z[1]")
        assert grade(engine, TASKS["c"].problem(tmp_path), TASKS["c"].source(text)).verdict is Verdict.AC
