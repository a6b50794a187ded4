"""A task that adds two numbers, in each layout that is made for CMS."""

import json

from judge.grading import grade
from judge.languages import Source, find_language

ADD = "print(sum(map(int, input().split())))\n"
ADD_SMALL = "a, b = map(int, input().split())\nprint(a + b if a < 10 else 0)\n"
GENERATOR = "import sys\nfrom wording import pair\nprint(pair(sys.argv[1:]))\n"
WORDING = "def pair(words):\n    return ' '.join(words)\n"
GRADER = """import sums
# BEGIN SECRET
assert input() == "key"
# END SECRET
print(sums.add(*map(int, input().split())))
"""
FUNCTION = "def add(a, b):\n    return a + b\n"
HALF_CHECKER = """
import sys
answer, output = (open(name, "rb").read().split() for name in sys.argv[2:4])
print(1 if output == answer else 0.5 if output == [b"0"] else 0)
print("translate:partial", file=sys.stderr)
"""
# It leaves the sum in `got`.
MANAGER = """
import sys
a, b = input().split()
with open(sys.argv[2], "w") as to_solution:
    print(a, b, file=to_solution, flush=True)
    got = open(sys.argv[1]).read().strip()
"""
RULING_MANAGER = MANAGER + "print(int(got == str(int(a) + int(b))))\n"
REPORTING_MANAGER = MANAGER + "print('got', got)\n"
STUB = "import sums\nprint(sums.add(*map(int, input().split())))\n"
FIFO_STUB = """
import sums, sys
numbers = open(sys.argv[1]).readline().split()
print(sums.add(*map(int, numbers)), file=open(sys.argv[2], "w"), flush=True)
"""
PDF = "%PDF-1.4\n"
PAIRS = [(1, 2), (3, 4), (50, 60), (70, 80)]

SETTINGS = "name: sums\ntitle: Sums\ntime_limit: 1.5\nmemory_limit: 128\ninfile: ''\noutfile: ''\n"
ITALIAN = {
    "task.yaml": SETTINGS,
    "gen/GEN": "# a b\n#ST: 30\n1 2\n3 4 # small\n\n# ST: 70\n50 60\n70 80\n",
    "statement/statement.pdf": PDF,
    **{f"input/input{number}.txt": f"{a} {b}\n" for number, (a, b) in enumerate(PAIRS)},
    **{f"output/output{number}.txt": f"{a + b}\n" for number, (a, b) in enumerate(PAIRS)},
}
NO_TESTS = {name: None for name in ITALIAN if "put/" in name}

EXPORTED = {
    "code": "sums",
    "name": "Sums",
    "task_type": "Batch",
    "time_limit": 1.5,
    "memory_limit": 128 << 20,
}
EXPORT = {
    "problem.json": json.dumps(EXPORTED),
    "subtasks/00-samples.json": '{"score": 0, "testcases": ["1"]}',
    "subtasks/01-small.json": '{"score": 30, "testcases": ["1", "2"]}',
    "subtasks/02-full.json": '{"score": 70, "testcases": ["2", "3", "4"]}',
    "statements/en_US.pdf": PDF,
    **{f"tests/{number}.in": f"{a} {b}\n" for number, (a, b) in enumerate(PAIRS, 1)},
    **{f"tests/{number}.out": f"{a + b}\n" for number, (a, b) in enumerate(PAIRS, 1)},
}


def scored(engine, problem, text):
    return grade(engine, problem, Source("mine.py", find_language("python"), text)).score


def layout(problem):
    return {group.name: (group.points, [test.name for test in group.tests]) for group in problem.groups}


def notes(problem):
    return "\n".join(map(str, problem.notes))
