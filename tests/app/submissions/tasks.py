"""Small tasks of each kind. All of them double a number."""

from fractions import Fraction

from app.problems import versions
from judge.languages import Source
from judge.problem import FunctionGrader, Group, OutputOnly, Problem, Test

SECRET = "the jury's secret 4711"
TEMPLATES = {
    "cpp": '#include "twice.h"\n\nint twice(int n) {\n    return 0;\n}\n',
    "python": "def twice(n):\n    return 0\n",
}
_HEADER = {"twice.h": "int twice(int n);\n"}
_CPP_MAIN = """#include <cstdio>
#include "twice.h"
int main() { int n; std::scanf("%d", &n); std::printf("PREFIX%d\\n", twice(n)); }
"""
_PYTHON_MAIN = "from twice import twice\nprint('PREFIX' + str(twice(int(input()))))\n"
# Half of the points for an answer that is off by one.
_CHECKER = """import sys
found, wanted = (int(open(path).read()) for path in sys.argv[2:4])
if abs(found - wanted) == 1:
    print("points 50", file=sys.stderr)
    sys.exit(7)
sys.exit(found != wanted)
"""
PDF = b"""%PDF-1.4
1 0 obj <</Type /Catalog /Pages 2 0 R>> endobj
2 0 obj <</Type /Pages /Kids [3 0 R] /Count 1>> endobj
3 0 obj <</Type /Page /Parent 2 0 R /MediaBox [0 0 300 200] /Contents 4 0 R>> endobj
4 0 obj <</Length 20>> stream
50 50 200 100 re f
endstream endobj
trailer <</Root 1 0 R>>
"""


def written(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


def doubling(folder, scoring="each", samples=True, **settings):
    """Test 1 has the input 11, and so on to test 4."""

    def test(name, number):
        return Test(
            name,
            written(folder, f"{name}.in", f"{number}\n"),
            written(folder, f"{name}.ans", f"{2 * number}\n"),
        )

    tests = tuple(test(str(number), 11 * number) for number in range(1, 5))
    groups = (
        *[Group("samples", Fraction(0), (test("sample", 5),), "each", True)] * samples,
        Group("main", Fraction(100), tests, scoring, description={"en": r"$n \le 44$"}),
    )
    settings = {"statements": {"en": "Double $n$.", "sr": "Удвостручите $n$."}} | settings
    return Problem("twice", {"en": "Twice", "sr": "Дупло"}, groups, **settings)


def function_task(folder):
    def grader(main, text, submitted, beside):
        secret = text.replace("PREFIX", "") + f"{'#' if main.endswith('py') else '//'} {SECRET}\n"
        public = {main: text.replace("PREFIX", "got "), **beside}
        return FunctionGrader(main, {main: secret, **beside}, (submitted,), public)

    return doubling(
        folder,
        function_graders={
            "cpp": grader("grader.cpp", _CPP_MAIN, "twice.cpp", _HEADER),
            "python": grader("grader.py", _PYTHON_MAIN, "twice.py", {}),
        },
        templates=TEMPLATES,
        attachments={"notes/read me.txt": written(folder, "notes", "Good luck.\n")},
    )


def partial_task(folder, **settings):
    checker = Source.from_bytes("checker.py", _CHECKER.encode())
    return doubling(folder, checker_programs=(checker,), scores_in_percent=True, **settings)


def output_task(folder, **settings):
    return partial_task(folder, samples=False, kind=OutputOnly(), **settings)


def publish(database, problem, slug="twice"):
    """For practice. If the problem is there already, as its next version."""
    manifest = versions.store_files(database, problem)
    with database.write() as db:
        if earlier := versions.find(db, slug):
            versions.add_version(db, earlier.problem, manifest, earlier.note, None)
        else:
            versions.add_problem(db, slug, manifest).problem.public = True


def send(client, *files, problem="twice", **fields):
    """Each file is a name and its content."""
    return client.post(
        "/api/v1/submissions", data={"problem": problem, **fields}, files=[("file", each) for each in files]
    )


def judged(site, client, *files, **fields):
    response = send(client, *files, **fields)
    assert response.status_code == 202, response.text
    site.work()
    return client.json(f"submissions/{response.json()['id']}")
