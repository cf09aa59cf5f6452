"""Followers that speak to the web door as its page does, many at a time."""

import json
from urllib.parse import urlsplit

import aiohttp

from tui.web.watching import RAW

SEEN_EVERY = 4


def client():
    return aiohttp.ClientSession(connector=aiohttp.TCPConnector(limit=0), auto_decompress=False)


class Follower:
    def __init__(self, socket):
        self.socket = socket
        self.pictures = 0
        self.bytes = 0
        self.said = {}

    @classmethod
    async def joining(cls, session, link, **hello):
        socket = await session.ws_connect(f"{link}socket", origin=f"http://{urlsplit(link).netloc}")
        await socket.send_json(["hello", {"unpacks": True, **hello}])
        return cls(socket)

    async def watch(self, tells_what_it_saw=True):
        async for message in self.socket:
            if isinstance(message.data, str):
                kind, *values = json.loads(message.data)
                self.said[kind] = values
            elif not message.data.startswith(RAW):
                self.pictures += 1
                self.bytes += len(message.data)
                self.latest = message.data[1:]
                if tells_what_it_saw and self.pictures % SEEN_EVERY == 0:
                    await self.socket.send_json(["seen", self.pictures])
