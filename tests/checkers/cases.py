import io

import checkers
from checkers.contract import Case


def checked(name, text, output, answer, *, strict=False):
    """Runs a checker on three streams, each given as text or as bytes."""
    streams = (
        io.BytesIO(each.encode() if isinstance(each, str) else each) for each in (text, output, answer)
    )
    return checkers.find(name)(Case(*streams, strict=strict))
