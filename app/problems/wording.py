"""The choices that an organizer has for a problem, in plain words. Forms and the history share them."""

from pathlib import Path

from checkers.messages import Message, say
from judge.jury.protocols import CONVENTIONS
from judge.problem import Batch, Communication, Kind, MultiPass, Protocol, Test

CHECKERS = {
    "tokens": say("The same words and numbers"),
    "lines": say("The same words and numbers, line by line"),
    "kattis": say("The same, in any letter case"),
    "float": say("Numbers within 0.000001"),
}
SCORING = {
    "all": say("All or nothing"),
    "each": say("Each test has its share"),
    "product": say("Product of the tests' shares"),
    "best": say("The best test decides"),
}
# Each with its name and what it means.
KINDS = {
    "batch": (say("Batch"), say("The program reads an input and writes an output.")),
    "interactive": (say("Interactive"), say("The program talks to your interactor on its standard streams.")),
    "communication": (
        say("Communication"),
        say("One or more processes of the program talk to your manager, and share nothing else."),
    ),
    "multi-pass": (
        say("Multi-pass"),
        say("Your checker or interactor may ask for another run, by writing feedback/nextpass.in."),
    ),
    "two-steps": (
        say("Two steps"),
        say("“program 0 FILE” reads the input and writes FILE. Then “program 1 FILE” writes the output."),
    ),
    "output-only": (
        say("Output-only"),
        say("Contestants download all the inputs, and send the outputs."),
    ),
}

_ZERO_ACCEPTS = say("Exit code 0 accepts, and any other rejects.")
_PROTOCOLS: dict[Protocol, tuple[str, Message]] = {
    Protocol.TESTLIB: (
        "testlib, Polygon",
        say("Exit code 0 accepts, 1 and 2 reject, and 7 gives the “points N” on standard error."),
    ),
    Protocol.KATTIS: ("ICPC, Kattis", say("Exit code 42 accepts, and 43 rejects.")),
    Protocol.CMS: ("CMS, IOI", say("It prints a share from 0 to 1, and a message on standard error.")),
    Protocol.PETLJA: ("Petlja", say("Exit code 0 accepts, and a number that it prints is the score.")),
    Protocol.DMOJ: ("DMOJ", say("Exit code 0 accepts, and 1 rejects.")),
    Protocol.COCI: (
        "COCI",
        say("Exit code 0 accepts, 1 and 2 reject, and 7 gives the “partial A/B” on standard error."),
    ),
    Protocol.HUSTOJ: ("HUSTOJ", _ZERO_ACCEPTS),
    Protocol.QDUOJ: ("QDUOJ", _ZERO_ACCEPTS),
    Protocol.LEMON: ("Lemon", say("It writes a score from 0 to 100 into the file “score”.")),
    Protocol.SYZOJ: (
        "SYZOJ",
        say("It reads the files input, user_out and answer, and prints a score from 0 to 100."),
    ),
}


def kind_in_full(kind: Kind) -> Message:
    name = KINDS[kind.name][0]
    if isinstance(kind, Communication):
        way = say("FIFOs") if kind.fifos else say("standard streams")
        if kind.always_numbered:
            way = say("{way}, always numbered", way=way)
        return say("{name} (processes: {count}; {way})", name=name, count=kind.processes, way=way)
    if isinstance(kind, MultiPass):
        return say("{name} (passes: {count})", name=name, count=kind.passes)
    if isinstance(kind, Batch) and (kind.takes_outputs or kind.outputs_only):
        return say("{name} (also takes output files)", name=name)
    return name


def protocols(present: Protocol) -> dict[Protocol, tuple[str, str, Message]]:
    """For each that is offered: its name, a checker's command line, and how the checker answers."""
    return {which: _described(which) for which in (*_PROTOCOLS, present)}


def _described(which: Protocol) -> tuple[str, str, Message]:
    name, answer = _PROTOCOLS.get(which, (which.value, say("As in the package that the problem came from.")))
    call = CONVENTIONS[which].checking(Test("", Path(), Path()), b"output")
    return name, " ".join(["checker", *call.arguments, *["< output"] * bool(call.stdin)]), answer
