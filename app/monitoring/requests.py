"""Counts, times and logs every request."""

import logging
import time
from http import HTTPMethod, HTTPStatus

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from app.ground import logs
from app.monitoring.metrics import Metrics

_LONGEST_PATH = 200

_log = logging.getLogger("sudija.web")


class Observed:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started, answered = time.perf_counter(), False

        # A stream may stay open for hours, so a request is over once its answer begins.
        async def noting(message: Message) -> None:
            nonlocal answered
            if message["type"] == "http.response.start":
                answered = True
                self._note(scope, message["status"], time.perf_counter() - started)
            await send(message)

        try:
            with self._metrics.open_requests.track_inprogress():
                await self._app(scope, receive, noting)
        except Exception:
            if not answered:
                self._note(scope, HTTPStatus.INTERNAL_SERVER_ERROR, time.perf_counter() - started)
            raise

    def _note(self, scope: Scope, status: int, seconds: float) -> None:
        # A label must be one of few values, whatever a client sends.
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
        route = (
            "/static" if scope["path"].startswith("/static/") else getattr(scope.get("route"), "path", "none")
        )
        self._metrics.requests.labels(method, route, int(status)).inc()
        self._metrics.request_seconds.labels(route).observe(seconds)
        if _log.isEnabledFor(logging.INFO):
            # Never the query, the headers or the body, where a password or a token may be.
            visit, path = scope.get("state", {}).get("visit"), scope["path"][:_LONGEST_PATH]
            details = logs.fields(
                "request",
                method=method,
                path=path,
                route=route,
                status=int(status),
                ms=round(seconds * 1000, 1),
                user=visit.viewer.username if visit and visit.viewer else None,
                address=visit.address if visit else (scope.get("client") or [None])[0],
            )
            _log.info("%s %s %d", method, path, status, extra=details)
