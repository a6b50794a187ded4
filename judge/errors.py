"""The two ways that work fails without it being a contestant's fault."""

from checkers.messages import Message


class InputError(Exception):
    """A file or an argument is unusable. Each reason names its cause."""

    def __init__(self, *reasons: Message) -> None:
        super().__init__("\n".join(map(str, reasons)))
        self.reasons = reasons


class JudgeError(Exception):
    """The judge, or a program of the jury, failed."""
