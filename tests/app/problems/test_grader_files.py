import pytest

from app.ground.refusals import RefusalError
from app.problems.grader_files import Upload, grader_of
from judge.languages import find_language
from tests.judge.building.test_functions import TASKS

GRADER = '#include "task.h"\nint main() { return f(); }'
HEADER = "#pragma once\n// Returns x == 1.\nint f();"


def made(language="cpp", present=None, hints=("slug",), **upload):
    return grader_of(Upload(**upload), present, find_language(language), hints)


@pytest.mark.parametrize("task", TASKS.values(), ids=list(TASKS))
def test_the_names_are_read_from_the_files(task):
    only_linked = task.language in ("cpp", "go")
    grader, _ = made(task.language, secret=task.files, hints=["zbir" if only_linked else "slug"])
    assert (grader.main, grader.submitted) == (next(iter(task.files)), (task.submitted,))


@pytest.mark.parametrize(
    ("name", "text", "submitted"),
    [
        ("grader.py", "import sys, os.path\nimport numbers as n\nfrom zbir import add\n", "zbir.py"),
        ("grader.pas", "program grader;\nuses SysUtils,\n  Zbir;\nbegin end.", "Zbir.pas"),
        (
            "Grader.java",
            "class Grader { public static void main(String[] a) { Scanner in = new Scanner(System.in);"
            " System.out.println(Math.abs(Zbir.add(in.nextInt(), Integer.parseInt(a[0])))); } }",
            "Zbir.java",
        ),
    ],
)
def test_the_standard_library_is_not_taken_for_the_contestants_file(name, text, submitted):
    language = {"py": "python", "pas": "pascal", "java": "java"}[name.split(".")[1]]
    assert made(language, secret={name: text})[0].submitted == (submitted,)


@pytest.mark.parametrize(
    ("headers", "public"),
    [
        ({"task.h": HEADER}, ["task.h"]),
        ({"task.h": "const int KEY = 4711;"}, []),
        ({"task.h": "#define KEY 4711"}, []),
        ({"task.h": "const int KEY{4711};"}, []),
        ({"task.h": "inline int key() { return 4711; }"}, []),
        ({"task.h": HEADER, "inner.h": "int g();"}, []),
    ],
)
def test_only_a_lone_header_of_declarations_becomes_public(headers, public):
    assert list(made(secret={"grader.cpp": GRADER} | headers)[0].public) == public


def test_public_files_find_their_places():
    public = {"sample_grader.cpp": GRADER + "//", "task.h": HEADER, "task.cpp": "int f() {}"}
    grader, template = made(secret={"grader.cpp": GRADER}, public=public)
    assert grader.files == {"grader.cpp": GRADER, "task.h": HEADER}
    assert (grader.public, template) == ({"grader.cpp": GRADER + "//", "task.h": HEADER}, "int f() {}")


def test_a_module_or_a_tool_that_can_start_does_not_become_a_grader():
    starts = "if __name__ == '__main__':\n    pass"
    first, _ = made("python", secret={"grader.py": "import task, lib", "lib.py": ""})
    second, _ = made("python", first, secret={"lib.py": starts}, public={"tool.py": starts})
    assert (second.main, list(second.files), list(second.public)) == (
        "grader.py",
        list(first.files),
        ["tool.py"],
    )


def test_a_later_upload_keeps_the_rest_and_publishes_no_new_secret():
    files = {"grader.cpp": GRADER, "task.h": HEADER}
    first, _ = made(secret=files, public=files)
    second, _ = made(present=first, secret={"stub.cpp": GRADER + "// secret", "task.h": "int f(int);"})
    assert (second.main, list(second.files), second.submitted) == (
        "stub.cpp",
        ["task.h", "stub.cpp"],
        ("task.cpp",),
    )
    assert second.public == {"stub.cpp": GRADER, "task.h": "int f(int);"}
    third, _ = made(present=second, secret={"task.h": "const int KEY = 4711;"})
    assert third.public == second.public


@pytest.mark.parametrize(
    ("language", "upload", "reason"),
    [
        ("cpp", {"secret": {"task.h": HEADER}}, "needs a source file in C"),
        (
            "cpp",
            {"secret": {"a.cpp": GRADER, "b.cpp": GRADER}},
            "Say which is the grader's main file: a.cpp, b.cpp",
        ),
        ("cpp", {"secret": {"grader.cpp": GRADER}, "main": "other.cpp"}, "other.cpp is not among"),
        ("cpp", {"secret": {"grader.cpp": GRADER}, "submitted": ("task.py",)}, "must end with .cpp"),
        ("cpp", {"secret": {"grader.cpp": GRADER}, "submitted": ("grader.cpp",)}, "is the contestant's file"),
        ("cpp", {"secret": {"grader.cpp": GRADER}, "submitted": ("../a.cpp",)}, "Rename"),
        ("python", {"secret": {"grader.py": "import one, two"}}, "Give the name"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(language, upload, reason):
    with pytest.raises(RefusalError, match=reason):
        made(language, **upload)
