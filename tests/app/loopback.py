"""A Site on a real socket, for clients that stream or that run in another process."""

import contextlib
import socket
import threading

import uvicorn


@contextlib.contextmanager
def serving(site):
    server = uvicorn.Server(uvicorn.Config(site.application, log_config=None, timeout_graceful_shutdown=1))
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
