"""Reads plain page requests with httptools, and all others with h11.

httptools is quicker, but it takes headers of any size, and drops the body of a request that offers an
upgrade to HTTP/2, as Java's client does.
"""

from uvicorn.protocols.http.h11_impl import H11Protocol
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

_END_OF_HEAD = b"\r\n\r\n"
_LONGEST_PLAIN_BYTES = 8192
_UNUSUAL_HEADERS = (b"\nupgrade:", b"\ncontent-length:", b"\ntransfer-encoding:")


class QuickForPages(HttpToolsProtocol):
    """At its first other request, a connection goes over to h11 for good."""

    _unread = b""

    def data_received(self, data: bytes) -> None:
        if self.cycle and not self.cycle.response_complete:
            self._unread += data
            self.flow.pause_reading()
        elif _is_plain(data):
            super().data_received(data)
        else:
            self._hand_over(data)

    def on_response_complete(self) -> None:
        super().on_response_complete()
        if self._unread and not self.transport.is_closing():
            self._hand_over(self._unread)

    def _hand_over(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        self.connections.discard(self)
        careful = H11Protocol(self.config, self.server_state, self.app_state, self.loop)
        careful.connection_made(self.transport)
        # It knows whether the last answer still fills the transport's buffer.
        careful.flow = self.flow
        self.transport.set_protocol(careful)
        careful.data_received(data)


def _is_plain(data: bytes) -> bool:
    """Whether this is one whole GET request with no body."""
    if not data.startswith(b"GET /") or len(data) > _LONGEST_PLAIN_BYTES:
        return False
    head, ended, rest = data.lower().partition(_END_OF_HEAD)
    return bool(ended) and not rest and not any(name in head for name in _UNUSUAL_HEADERS)
