"""Why the service says no. Pages and the API show the same reasons."""

from http import HTTPStatus

from checkers.messages import Message
from judge.errors import InputError


class RefusalError(InputError):
    status = HTTPStatus.UNPROCESSABLE_ENTITY


class NotSignedInError(RefusalError):
    status = HTTPStatus.UNAUTHORIZED


class ForbiddenError(RefusalError):
    status = HTTPStatus.FORBIDDEN


class NotFoundError(RefusalError):
    status = HTTPStatus.NOT_FOUND


class ConflictError(RefusalError):
    status = HTTPStatus.CONFLICT


class TooLargeError(RefusalError):
    status = HTTPStatus.REQUEST_ENTITY_TOO_LARGE


class TooOftenError(RefusalError):
    status = HTTPStatus.TOO_MANY_REQUESTS

    def __init__(self, reason: Message, wait_seconds: int) -> None:
        super().__init__(reason)
        self.wait_seconds = wait_seconds


class BusyError(TooOftenError):
    status = HTTPStatus.SERVICE_UNAVAILABLE


def status_of(error: InputError) -> HTTPStatus:
    return error.status if isinstance(error, RefusalError) else RefusalError.status
