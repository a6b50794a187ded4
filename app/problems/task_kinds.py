"""Choosing a problem's kind of task, and refusing settings that cannot hold together."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from app.ground.refusals import RefusalError
from app.problems import wording
from app.problems.manifest import Manifest
from checkers.messages import Message, say
from judge.jury.protocols import CONVENTIONS
from judge.problem import Communication, Kind, MultiPass, OutputOnly, Protocol, TwoSteps, takes_outputs

# The kind that each option belongs to.
OPTIONS = {
    "takes_outputs": "batch",
    "processes": "communication",
    "fifos": "communication",
    "always_numbered": "communication",
    "passes": "multi-pass",
}
_BY_NAME = {each.name: each for each in get_args(Kind)}


def choose(draft: Manifest, name: str | None, options: Mapping[str, Any]) -> None:
    present = draft.task_kind
    name = name or present.name
    if stray := next((option for option in options if OPTIONS[option] != name), None):
        raise RefusalError(
            say("{name} is only for the kind “{kind}”.", name=stray, kind=wording.KINDS[OPTIONS[stray]][0])
        )
    if name == "batch" and draft.interactor:
        raise RefusalError(_nobody_to_talk_to(draft, name))
    kind = present if name == present.name else _BY_NAME[name]()
    draft.set_kind(dataclasses.replace(kind, **options))


def refuse_contradictions(present: Manifest, draft: Manifest) -> None:
    """Only new ones, so that whatever a package brought can still be edited."""
    known = list(_contradictions(present))
    if new := [each for each in _contradictions(draft) if each not in known]:
        raise RefusalError(*new)


def _contradictions(manifest: Manifest) -> Iterator[Message]:
    kind = manifest.kind
    if manifest.interactor and (isinstance(kind, TwoSteps) or takes_outputs(kind)):
        yield _nobody_to_talk_to(manifest, kind.name)
    if manifest.function_graders and isinstance(kind, OutputOnly):
        yield say("An output-only task takes no program, so it cannot have a grader.")
    if (manifest.input_file or manifest.output_file) and isinstance(kind, Communication | TwoSteps):
        yield say("The kind “{kind}” has no named input and output files.", kind=wording.KINDS[kind.name][0])
    if manifest.protocol not in CONVENTIONS:
        yield say("The protocol {name} is not supported.", name=manifest.protocol.value)
    if isinstance(kind, MultiPass) and manifest.protocol is not Protocol.KATTIS:
        yield say("Only the ICPC/Kattis protocol can ask for another pass. Choose it for a multi-pass task.")
    if not (manifest.checker_programs or manifest.interactor):
        for group in manifest.groups:
            if group.threshold is not None:
                yield say(
                    "The group {name} can have a threshold only while the problem has a checker of its own.",
                    name=group.name,
                )


def _nobody_to_talk_to(manifest: Manifest, kind_name: str) -> Message:
    assert manifest.interactor
    return say(
        "In the kind “{kind}” nothing talks to {name}. Choose another kind, or remove that program.",
        kind=wording.KINDS[kind_name][0],
        name=manifest.interactor.name,
    )
