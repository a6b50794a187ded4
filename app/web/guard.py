"""The one gate before every route: who is asking, may they, how much may they send, and is it forged."""

import contextlib
import hmac
from collections.abc import Callable, Coroutine, Mapping
from http import HTTPStatus
from typing import Any, TypeVar

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.routing import APIRoute
from fastapi.security import HTTPBearer
from pydantic import BaseModel
from sqlalchemy.orm import Session
from starlette.types import Message

from app.ground import permissions
from app.ground.hooks import Hook
from app.ground.permissions import CredentialKind, Permission, Viewer
from app.ground.refusals import ForbiddenError, TooLargeError
from app.service import Service
from app.web import pacing
from app.web.visit import API_PREFIX, SESSION_COOKIE, Visit, visit_of
from checkers.messages import say
from judge.sandbox import MIB

Endpoint = TypeVar("Endpoint", bound=Callable[..., Any])

USUAL_MIB = 1

holder_of_secret = Hook[[Session, CredentialKind, str], Viewer | None]()
# Given the header's value, the address and the device cookie.
sender_of_basic = Hook[[Service, str, str, str], Viewer]()


class Accepted(BaseModel):
    """The answer to a request whose work is still to be done."""

    id: int


def needs(
    permission: Permission, *, takes_archive: bool = False, larger_mib: Callable[[Visit], int] | None = None
) -> Callable[[Endpoint], Endpoint]:
    """`larger_mib` gives the limit for a body that may be above the usual one. It may read the database."""

    def mark(endpoint: Endpoint) -> Endpoint:
        vars(endpoint).update(permission=permission, takes_archive=takes_archive, larger_mib=larger_mib)
        return endpoint

    return mark


class GuardedRoute(APIRoute):
    """Not a dependency, because FastAPI reads the whole body before it runs those."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle, marks = super().get_route_handler(), vars(self.endpoint)
        if "permission" not in marks:
            raise TypeError(f"{self.path} names no permission")

        async def guarded(request: Request) -> Response:
            visit = visit_of(request)
            await identify(visit)
            permissions.require(visit.viewer, marks["permission"])
            request = _limited(request, await _most_mib(visit, marks))
            # The API reads no cookie, so another site has nothing to ride on.
            if visit.is_api or request.method in ("GET", "HEAD"):
                return await handle(request)
            async with request.form() as form:
                if not hmac.compare_digest(str(form.get("csrf_token")).encode(), visit.csrf_token.encode()):
                    raise ForbiddenError(
                        say("This form has expired. Go back, reload the page and send it again.")
                    )
                return await handle(request)

        async def paced(request: Request) -> Response:
            # What changes something never waits behind readers: a submission counts by when it is received.
            async with pacing.turn() if request.method in ("GET", "HEAD") else contextlib.nullcontext():
                return await guarded(request)

        return paced


def page_router() -> APIRouter:
    return APIRouter(route_class=GuardedRoute, include_in_schema=False)


def api_router(tag: str) -> APIRouter:
    # The dependency only describes the header in the OpenAPI page.
    bearer = Depends(HTTPBearer(auto_error=False, description="A token from POST /api/v1/tokens."))
    return APIRouter(route_class=GuardedRoute, prefix=API_PREFIX, tags=[tag], dependencies=[bearer])


async def identify(visit: Visit) -> None:
    if visit.is_api:
        scheme, _, token = visit.request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "basic" and visit.is_contest_api:
            _refuse_browsers_changes(visit.request)
            visit.viewer = await run_in_threadpool(
                sender_of_basic, visit.service, token.strip(), visit.address, visit.device
            )
            return
        kind, secret = CredentialKind.TOKEN, token.strip() if scheme.lower() == "bearer" else ""
    else:
        kind, secret = CredentialKind.SESSION, visit.request.cookies.get(SESSION_COOKIE, "")

    def look_up() -> None:
        with visit.database.read() as db:
            visit.viewer = holder_of_secret(db, kind, secret)

    if secret:
        await run_in_threadpool(look_up)


def _refuse_browsers_changes(request: Request) -> None:
    """A browser remembers a Basic password and adds it to any site's form. It also always adds an Origin."""
    if request.method not in ("GET", "HEAD") and {"origin", "sec-fetch-site"} & set(request.headers):
        raise ForbiddenError(say("A browser may only read here. Submit on the problem's page."))


async def _most_mib(visit: Visit, marks: Mapping[str, Any]) -> int:
    if marks["takes_archive"]:
        return visit.service.settings.upload_mib
    length = visit.request.headers.get("content-length")
    if marks["larger_mib"] and (length is None or int(length) > USUAL_MIB * MIB):
        return max(USUAL_MIB, await run_in_threadpool(marks["larger_mib"], visit))
    return USUAL_MIB


def _limited(request: Request, most_mib: int) -> Request:
    too_large = say("What you sent is larger than {most} MiB.", most=most_mib)
    if int(request.headers.get("content-length", 0)) > most_mib * MIB:
        raise TooLargeError(too_large)
    received = 0

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        received += len(message.get("body", b""))
        if received > most_mib * MIB:
            # The only kind of error that FastAPI's body parser lets through.
            raise HTTPException(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, str(too_large))
        return message

    return Request(request.scope, receive)
