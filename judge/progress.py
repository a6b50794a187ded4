from collections.abc import Callable

from checkers.messages import Message

# Told what is being done, how many steps are finished, and how many there are.
Progress = Callable[[Message, int, int], None]


def silent(_activity: Message, _done: int, _total: int) -> None:
    """For callers that show no progress."""
