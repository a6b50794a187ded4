import dataclasses
import json

import pytest

from judge.building.inclusion import compile_as_judged
from judge.building.scripts import scripted
from judge.grading import grade
from judge.languages import Source, all_languages, find_language
from judge.languages.source import carried, content_of
from judge.sandbox import MIB, Limits
from judge.verdicts import Verdict
from tests.judge.problems import judge_text, one_test_problem

LIMITS = Limits(10, 20, 512 * MIB)
ECHO = b'#include <stdio.h>\nint main(int n, char **words) { printf("%s %s", WORD, words[1]); }'
ARGUMENT = {
    "java": "class A { public static void main(String[] a) { System.out.print(a[1]); } }",
    "python": "import sys; print(sys.argv[2])",
    "javascript": "console.log(process.argv[3])",
    "csharp": "class A { static void Main(string[] a) { System.Console.Write(a[1]); } }",
}


def printed(engine, compilation, *arguments):
    assert compilation.program, compilation.output
    with engine.run(compilation.program, LIMITS, arguments=arguments) as run:
        assert run.succeeded, run.errors
        return run.output.read().decode().strip()


@pytest.mark.slow
@pytest.mark.parametrize(
    "files",
    [
        {"build": b"#!/bin/sh\r\ngcc -DWORD='\"built\"' -o run src/a.c\r\n", "src/a.c": ECHO},
        {"build": b"echo built > word", "run": b'#!/bin/bash\ncd "$(dirname "$0")"\necho $(cat word) "$1"'},
        {"run": b"#!/usr/bin/env python3\nimport sys\nprint('built', sys.argv[1])"},
    ],
    ids=["build", "both", "run"],
)
def test_scripts_build_and_run_a_program(each_engine, files):
    assert printed(each_engine, each_engine.compile(scripted("checker", files)), "a b") == "built a b"


@pytest.mark.slow
def test_a_build_that_fails_or_makes_nothing_to_run_is_a_compile_error(engine):
    failed, idle = (engine.compile(scripted("a", {"build": text})) for text in (b"echo no; exit 1", b"true"))
    assert [(each.program, each.output) for each in (failed, idle)] == [
        (None, "no"),
        (None, "There is no file named run."),
    ]


def test_scripts_are_found_by_name_but_not_offered():
    assert find_language("script").id not in all_languages()


@pytest.mark.parametrize(
    "content", [b"", b"a\r\nb", "č".encode("cp1250"), bytes(range(256)), b"\0base64:AA=="]
)
def test_any_file_is_carried_through_json(content):
    assert content_of(json.loads(json.dumps(carried(content), ensure_ascii=False).encode())) == content


def test_included_data_lies_in_the_working_folder(each_engine, tmp_path):
    problem = one_test_problem(
        tmp_path, answer="255 0\n", included={"python": {"data/t.bin": carried(b"\xff\0")}}
    )
    assert judge_text(each_engine, problem, "a.py", "print(*open('data/t.bin', 'rb').read())").score == 100


@pytest.mark.slow
def test_a_java_driver_starts_in_place_of_the_submissions_own_main(engine, tmp_path):
    driver = "class Main { public static void main(String[] a) { System.out.println(Greeter.word()); } }"
    text = 'public class Greeter { static String word() { return "ok"; }'
    text += " public static void main(String[] a) {} }"
    problem = one_test_problem(tmp_path, included={"java": {"Main.java": driver}})
    assert judge_text(engine, problem, "Greeter.java", text).verdict is Verdict.AC


@pytest.mark.parametrize("language", ARGUMENT)
def test_arguments_pass_through_a_runtime(engine, language):
    compilation = engine.compile(Source("a", find_language(language), ARGUMENT[language]))
    assert printed(engine, compilation, "x", "-a b") == "-a b"


def test_and_through_a_driver(engine, tmp_path):
    problem = one_test_problem(tmp_path, included={"python": {"main.py": ARGUMENT["python"]}})
    source = Source("a.py", find_language("python"), "pass")
    assert printed(engine, compile_as_judged(engine, problem, source), "x", "y") == "y"


@pytest.mark.slow
def test_a_problem_sets_macros_and_the_time_to_compile(engine, tmp_path):
    problem = one_test_problem(tmp_path, macros=("EVAL",))
    source = Source("a.pas", find_language("pascal"), "begin {$ifdef EVAL} write('ok') {$endif} end.")
    verdicts = [
        grade(engine, each, source).verdict for each in (problem, dataclasses.replace(problem, macros=()))
    ]
    assert verdicts == [Verdict.AC, Verdict.WA]
    endless = '__asm__(".rept 30000\\n.rept 30000\\n.set x, 1\\n.endr\\n.endr");'
    hasty = dataclasses.replace(problem, compile_seconds=1)
    assert "more than 1 seconds" in str(
        compile_as_judged(engine, hasty, Source("a", find_language("c"), endless)).message
    )
