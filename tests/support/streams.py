"""The shared world on a real socket, served by the server's own classes."""

import json
import socket
import threading
import time

import httpx2
import uvicorn

from web.http.arrival import Connection
from web.live import streams
from web.server import _Server


def board(world):
    return world.path.replace("auctions", "board")


def until(condition):
    give_up = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < give_up, "gave up waiting"
        time.sleep(0.005)


def parsed(lines):
    """Each event's name and content. A state's id must be its version."""
    fields = {}
    for line in lines:
        if line:
            name, _, fields[name] = line.partition(": ")
        elif fields:
            content = json.loads(fields["data"])
            assert fields.get("id", "None") == str(content.get("version"))
            yield fields["event"], content
            fields = {}


class Served:
    def __init__(self, world, stack, port=0):
        self.world, self.stack, self.streams = world, stack, streams.Streams()
        world.app.state.streams = self.streams
        listener = stack.enter_context(socket.create_server(("127.0.0.1", port)))
        self.address = listener.getsockname()
        config = uvicorn.Config(world.app, http=Connection, lifespan="off", log_config=None)
        self.server = _Server(config, self.streams)
        self.thread = threading.Thread(target=self.server.run, args=([listener],), daemon=True)
        self.thread.start()
        stack.callback(self.stop)
        self.url = url = f"http://127.0.0.1:{self.address[1]}"
        client = httpx2.Client(base_url=url, trust_env=False, verify=False, timeout=30)
        self.client = stack.enter_context(client)

    def stop(self):
        """No time limit is set, so this returns only if every stream ends."""
        self.server.should_exit = True
        self.thread.join(30)
        assert not self.thread.is_alive()
        self.world.app.state.streams = streams.Streams()

    def open(self, caller, path, **headers):
        headers = dict(caller.client.headers) | headers
        return self.stack.enter_context(self.client.stream("GET", path, headers=headers))

    def states(self, caller, path, **headers):
        response = self.open(caller, path, **headers).raise_for_status()
        return (content for name, content in parsed(response.iter_lines()) if name == "state")
