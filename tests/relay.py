"""A relay on loopback that puts a database further away, and counts the round trips to it."""

import asyncio
import collections
import contextlib
import threading

from sqlalchemy import make_url


class Relay:
    """A round trip is counted whenever a client speaks after the server has."""

    def __init__(self):
        self.url, self.round_trips = None, 0


class _End(asyncio.Protocol):
    """Passes on what it receives, and then the end of it, in order and after `delay`."""

    def __init__(self, delay, on_data):
        self.transport = self.other = None
        self._delay, self._on_data, self._under_way = delay, on_data, collections.deque()

    def connection_made(self, transport):
        self.transport = transport

    def data_received(self, data):
        self._on_data()
        self._pass(data)

    def connection_lost(self, _error):
        self._pass(None)

    def _pass(self, data):
        self._under_way.append(data)
        if self._delay:
            asyncio.get_running_loop().call_later(self._delay, self._deliver)
        else:
            self._deliver()

    def _deliver(self):
        data, target = self._under_way.popleft(), self.other and self.other.transport
        if target and not target.is_closing():
            target.close() if data is None else target.write(data)


@contextlib.contextmanager
def relaying(url, delay=0.0):
    """`delay` is added to each round trip, in seconds."""
    relay, target, loop = Relay(), make_url(url), asyncio.new_event_loop()
    clients = []

    class Client(_End):
        def __init__(self):
            super().__init__(0, self._asks)
            self._answered = True

        def connection_made(self, transport):
            super().connection_made(transport)
            transport.pause_reading()
            clients.append(self)
            self._joining = loop.create_task(self._join())

        async def _join(self):
            self.other = _End(delay, self._answers)
            self.other.other = self
            try:
                await loop.create_connection(lambda: self.other, target.host, target.port or 5432)
            except OSError:
                self.transport.close()
            else:
                self.transport.resume_reading()

        def _asks(self):
            relay.round_trips += self._answered
            self._answered = False

        def _answers(self):
            self._answered = True

    async def close():
        server.close()
        for client in clients:
            client.transport.abort()
        await asyncio.sleep(0.01)

    server = loop.run_until_complete(loop.create_server(Client, "127.0.0.1", 0))
    port = server.sockets[0].getsockname()[1]
    relay.url = target.set(host="127.0.0.1", port=port).render_as_string(hide_password=False)
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    try:
        yield relay
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.run_until_complete(close())
        loop.close()
