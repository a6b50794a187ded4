"""What contestants get of a task's source: public/, and the graders without their secret parts."""

import io
import posixpath
import re

from checkers.messages import say
from judge.errors import InputError
from judge.packages.cms.assembly import Task
from judge.packages.cms.handouts import is_source
from judge.packages.cms.subtasks import at_line
from judge.packages.members import Member

_LIST = "public/files"
_MARK = re.compile(r"\W*(BEGIN|END)[\s_-]*SECRET\W*", re.I)


def hand_out(task: Task, name: str, grader_name: str) -> None:
    """With a list, only what it names is public."""
    package = task.package
    if _LIST not in package.files:
        for path, member in package.under("public").items():
            _add(task, path, member)
        return
    text = package.text(package.files[_LIST])
    text = text.replace("PROBLEM_NAME_PLACE_HOLDER", name).replace("GRADER_NAME_PLACE_HOLDER", grader_name)
    for number, line in enumerate(text.split("\n"), 1):
        match line.partition("#")[0].split():
            # An output-only task's inputs are offered anyway.
            case [] | ["copy_test_inputs", *_]:
                pass
            case ["public" | "grader" as folder, given] if not re.search(r"^/|(^|/)\.\.(/|$)", given):
                path = posixpath.normpath(given)
                if listed := package.files.get(f"{folder}/{path}"):
                    _add(task, path, listed)
                else:
                    package.note(
                        say(
                            "{name} uses {picture}, which is missing.", name=_LIST, picture=f"{folder}/{path}"
                        )
                    )
            case _:
                raise at_line(_LIST, number, say("this line is not understood."))


def _add(task: Task, path: str, member: Member) -> None:
    from_grader = member.name.startswith("grader/")
    if from_grader or is_source(member):
        text = task.package.text(member)
        kept = _without_secrets(text, member.name)
        # As in TPS itself, which takes the word for a sign of a misspelt mark.
        if (from_grader or kept != text) and "secret" in kept.lower():
            task.package.note(
                say(
                    "{name} is not given to contestants: it has the word “secret” outside its marks.",
                    name=member.name,
                )
            )
            return
        content = kept.encode()
        member = Member(member.name, len(content), lambda: io.BytesIO(content), f"public {member.identity}")
    task.handouts.add(path, member)


def _without_secrets(text: str, name: str) -> str:
    kept, secret = [], False
    for line in text.splitlines(keepends=True):
        if mark := _MARK.fullmatch(line):
            if secret == (mark[1].upper() == "BEGIN"):
                break
            secret = not secret
        elif not secret:
            kept.append(line)
    else:
        if not secret:
            return "".join(kept)
    raise InputError(say("{name}: each BEGIN SECRET must be followed by one END SECRET.", name=name))
