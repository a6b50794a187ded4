"""A Site on a real socket, for clients that stream or that run in another process."""

import contextlib
import socket
import threading

import uvicorn

from app.web.protocol import QuickForPages


@contextlib.contextmanager
def serving(site):
    config = uvicorn.Config(
        site.application, http=QuickForPages, log_config=None, timeout_graceful_shutdown=1
    )
    server = uvicorn.Server(config)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        thread = threading.Thread(target=server.run, args=([listener],))
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread.start()
        try:
            yield address
        finally:
            server.should_exit = True
            thread.join()
