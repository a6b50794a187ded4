import enum

from checkers.messages import Message, say


class Verdict(enum.StrEnum):
    AC = "AC"
    WA = "WA"
    TLE = "TLE"
    MLE = "MLE"
    RTE = "RTE"
    OLE = "OLE"
    CE = "CE"
    JE = "JE"
    SKIPPED = "SKIPPED"

    @property
    def label(self) -> Message:
        return _LABELS[self]

    def label_for(self, partial: bool) -> Message:
        """An accepted result that misses some points is `partial`."""
        return say("Partly right") if partial and self is Verdict.AC else self.label


_LABELS = {
    Verdict.AC: say("Accepted"),
    Verdict.WA: say("Wrong answer"),
    Verdict.TLE: say("Time limit exceeded"),
    Verdict.MLE: say("Memory limit exceeded"),
    Verdict.RTE: say("Run-time error"),
    Verdict.OLE: say("Output limit exceeded"),
    Verdict.CE: say("Compile error"),
    Verdict.JE: say("Judge error"),
    Verdict.SKIPPED: say("Skipped"),
}
