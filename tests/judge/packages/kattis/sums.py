"""The parts of a small package whose task is to add two numbers."""

ADDER = "print(sum(map(int, input().split())))\n"
MODERN = "problem_format_version: 2025-09\nname: Sums\n"


def cases(**inputs):
    """From names such as secret__small__1, and pairs of numbers."""
    files = {}
    for name, (first, second) in inputs.items():
        stem = "data/" + name.replace("__", "/")
        files |= {f"{stem}.in": f"{first} {second}\n", f"{stem}.ans": f"{first + second}\n"}
    return files


def wrong_on(*firsts):
    return f"a, b = map(int, input().split())\nprint(a + b + (a in {firsts}))\n"


def validator(body):
    """A custom output validator. `body` sees `given`, `answer` and `feedback`."""
    start = "import sys\ngiven, answer = open(sys.argv[1]).read(), open(sys.argv[2]).read()\n"
    return (
        start
        + "def feedback(name, text):\n    with open(sys.argv[3] + name, 'w') as file: file.write(text)\n"
        + body
    )


BARE = {"problem.yaml": "name: Sums\n", ".timelimit": "1\n", "problem_statement/problem.en.tex": "Add."}
SUMS = BARE | cases(sample__1=(1, 2), secret__a=(2, 2), secret__b=(3, 4))
SUBTASKS = BARE | cases(sample__1=(1, 2), secret__g1__a=(2, 2), secret__g1__b=(3, 4), secret__g2__a=(4, 4))
EQUAL = validator("sys.exit(42 if sys.stdin.buffer.read().split() == answer.encode().split() else 43)")
CUSTOM = {"problem.yaml": "validation: custom", "output_validators/check.py": EQUAL}
