"""Just enough of a browser. A full HTTP client would take more of the two cores than the server does."""

import asyncio
import re
import secrets
from collections.abc import AsyncIterator
from urllib.parse import urlencode

from app.web.visit import SESSION_COOKIE
from benchmarks.service.running import CONTEST, PASSWORD


class RequestError(Exception):
    pass


class BusyError(RequestError):
    """503, with Retry-After."""


class Browser:
    def __init__(self, port: int, session: str = "") -> None:
        self._port, self._cookies, self._csrf_token = port, {SESSION_COOKIE: session} if session else {}, ""

    async def sign_in(self, username: str) -> None:
        await self.get("/login")
        await self.get(await self.get(await self._post("/login", username=username, password=PASSWORD)))

    async def submit(self, problem: str, source: str) -> str:
        """Returns the submission's address."""
        if not self._csrf_token:
            await self.get(f"/problems/{problem}")
        fields = {"text": source, "language": "c", "contest": CONTEST, "request_key": secrets.token_hex(8)}
        return await self._post(f"/problems/{problem}/submissions", **fields)

    async def get(self, address: str) -> str:
        """The page, or where it redirects to."""
        return await self._answer(*await self._open(f"GET {address}"))

    async def events(self, address: str) -> AsyncIterator[bytes]:
        reader, writer = await self._open(f"GET {address}")
        try:
            if b" 200 " not in (status := await reader.readline()):
                raise RequestError(f"{address}: {status!r}")
            while chunk := await reader.read(1 << 16):
                yield chunk
        finally:
            writer.close()

    async def _post(self, address: str, **fields: str) -> str:
        body = urlencode(fields | {"csrf_token": self._csrf_token})
        return await self._answer(*await self._open(f"POST {address}", body))

    async def _open(self, request: str, body: str = "") -> tuple[asyncio.StreamReader, asyncio.StreamWriter]:
        reader, writer = await asyncio.open_connection("127.0.0.1", self._port)
        cookies = "; ".join(f"{name}={value}" for name, value in self._cookies.items())
        lines = [f"{request} HTTP/1.1", "Host: localhost", "Connection: close", f"Cookie: {cookies}"]
        if body:
            lines += ["Content-Type: application/x-www-form-urlencoded", f"Content-Length: {len(body)}"]
        writer.write("\r\n".join([*lines, "", body]).encode())
        return reader, writer

    async def _answer(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> str:
        head, _, page = (await reader.read()).decode().partition("\r\n\r\n")
        writer.close()
        if not head.startswith(("HTTP/1.1 200", "HTTP/1.1 303")):
            busy = head.startswith("HTTP/1.1 503") and "retry-after: " in head
            raise (BusyError if busy else RequestError)(head.partition("\r")[0] or "no answer")
        self._cookies |= dict(re.findall(r"set-cookie: (\w+)=([^;]*)", head))
        if token := re.search(r'name="csrf_token" value="(\w+)"', page):
            self._csrf_token = token[1]
        return moved[1] if (moved := re.search(r"location: (\S+)", head)) else page
