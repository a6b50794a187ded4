"""Runs a module of `checkers` as an output validator: INPUT ANSWER FEEDBACK_FOLDER < OUTPUT."""

import importlib
import os
import sys

_EXIT_CODES = {"ACCEPTED": 42, "REJECTED": 43, "JURY_FAULT": 1}


def check(name: str, strict: bool) -> None:
    importlib.import_module("older_python").catch_up()
    from checkers.contract import Case

    input_path, answer_path, feedback, *arguments = sys.argv[1:]
    checker = importlib.import_module(f"checkers.{name}")
    with open(input_path, "rb") as given, open(answer_path, "rb") as answer:
        result = checker.check(Case(given, sys.stdin.buffer, answer, strict, tuple(arguments)))
    with open(os.path.join(feedback, "judgemessage.txt"), "w", encoding="utf-8") as file:
        file.write(str(result.message))
    sys.exit(_EXIT_CODES[result.outcome.name])
