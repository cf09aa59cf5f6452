"""The caps and refusals of the door for browsers. The server runs in the test's own loop."""

import asyncio
import os
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from unittest.mock import Mock
from urllib.parse import urlsplit

import pytest
from aiohttp import WSServerHandshakeError

from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.demo import KEY_LINE
from tests.helpers.hall import Follower, client
from tui.demo.limits import Limits
from tui.demo.poll import Poll
from tui.demo.room import Room
from tui.options.app import LaunchOptions
from tui.playback.lesson import Quiz
from tui.text.caption import prose
from tui.web.door import WebDoor
from tui.web.watching import MAX_UNSEEN


@asynccontextmanager
async def open_door(monkeypatch, public_url=None, **limits):
    """No process is forked: the tests draw the shared picture themselves."""
    terminals = []

    def ask(_, terminal, line):
        terminals.extend(os.fdopen(os.dup(each), "rb") for each in (terminal, line))

    monkeypatch.setattr("tui.demo.room.Forker", lambda *_: Mock(ask=ask, has_users_code=False))
    log = []
    room = Room(LaunchOptions(seed=1).launch(), Limits(**limits), log.append, follow=True)
    door = WebDoor(room, "127.0.0.1", 0, public_url)
    room.doors.append(door)
    await room.open()
    door.room = room
    door.port = door._listener.sockets[0].getsockname()[1]
    door.draw = lambda text: door._reception.projector.take_report(
        {"rows": [(0, text)], "extras": {}}
    )
    try:
        async with client() as session, asyncio.TaskGroup() as tasks:

            async def follow(tells_what_it_saw=True, **hello):
                follower = await Follower.joining(session, door.link, **hello)
                follower.task = tasks.create_task(follower.watch(tells_what_it_saw))
                await until(lambda: follower.said.keys() & {"shared", "own", "end"})
                return follower

            door.session = session
            door.follow = follow
            try:
                yield door
            finally:
                await room.close()
    finally:
        for file in terminals:
            file.close()


async def until(holds):
    async with asyncio.timeout(20):
        while not holds():
            await asyncio.sleep(0.005)


async def test_without_the_secret_every_answer_is_the_same_refusal(monkeypatch):
    async with open_door(monkeypatch) as door:
        root = f"http://127.0.0.1:{door.port}/"
        wrong = ["", "page.js", "socket", "favicon.ico", "%ff/", f"{door.link[len(root) : -2]}/"]
        answers = set()
        for url in [*(root + each for each in wrong), f"{door.link}page/..%2fdoor.py"]:
            async with door.session.get(url) as response:
                answers.add((response.status, await response.text()))
        assert answers == {
            (404, "This is not the link of a demo that is running. Ask your host for it.\n")
        }
        async with door.session.get(door.link) as response:
            assert "default-src 'none'" in response.headers["Content-Security-Policy"]
        assert WebDoor(door.room, "127.0.0.1", 0)._secret != door._secret


@pytest.mark.parametrize(
    ("origin", "is_admitted"),
    [
        ("http://127.0.0.1:{port}", True),
        ("https://lab.example", True),
        ("https://lab.example:8443", False),
        ("https://lab.example.org", False),
        ("http://127.0.0.1:1", False),
        ("http://[", False),
        ("null", False),
        (None, False),
    ],
)
async def test_a_socket_must_come_from_our_page_or_the_proxys(monkeypatch, origin, is_admitted):
    async with open_door(monkeypatch, "https://lab.example/class/") as door:
        assert door.link.startswith("https://lab.example/class/")
        address = f"http://127.0.0.1:{door.port}{urlsplit(door.link).path[6:]}socket"
        status = 101
        try:
            socket = await door.session.ws_connect(
                address, origin=origin and origin.format(port=door.port)
            )
            await socket.close()
        except WSServerHandshakeError as refusal:
            status = refusal.status
        assert status == (101 if is_admitted else 403)


async def test_strangers_are_capped_and_timed_out_and_cannot_shut_the_door(monkeypatch):
    limits = {"guests": 0, "followers": 0, "waiting_connections": 2, "request_seconds": 1}
    async with open_door(monkeypatch, **limits) as door:
        pairs = [await asyncio.open_connection("127.0.0.1", door.port) for _ in range(3)]
        await until(lambda: pairs[0][0].at_eof())
        assert not any(reader.at_eof() for reader, _ in pairs[1:])
        async with door.session.get(door.link.upper().replace("HTTP", "http")) as response:
            assert (response.status, str(response.url)) == (200, door.link)
        await until(lambda: all(reader.at_eof() for reader, _ in pairs))

        pairs.append(await asyncio.open_connection("127.0.0.1", door.port))
        reader, writer = pairs[-1]
        writer.write(b"nonsense\r\n\r\n")
        answer = await reader.read()
        assert b"Ask your host" in answer and b"nonsense" not in answer and b"Python" not in answer
        for _, writer in pairs:
            writer.close()


async def test_an_explorer_keeps_a_place_and_a_seat_is_free_for_the_same_browser(monkeypatch):
    async with open_door(monkeypatch, guests=1, followers=1) as door:
        explorer = await door.follow()
        await explorer.socket.send_json(["explore", None])
        await until(lambda: "own" in explorer.said)
        assert (door.room.headcount, door.room.box.audience) == (1, set())
        assert "full" in (await door.follow()).said["end"][0]
        door.room.follow = False
        again = await door.follow(ticket=explorer.said["welcome"][0]["ticket"])
        assert "own" in again.said and door.room.headcount == 1


async def test_a_follower_who_does_not_look_stays_for_as_long_as_the_host_moves(monkeypatch):
    async with open_door(monkeypatch, idle_seconds=1) as door:
        hidden = await door.follow(tells_what_it_saw=False)
        for number in range(50):
            door.draw(str(number))
            await asyncio.sleep(0.04)
        assert "end" not in hidden.said
        await until(lambda: "end" in hidden.said)


async def test_a_socket_that_never_says_hello_is_timed_out(monkeypatch):
    async with open_door(monkeypatch, login_seconds=0.2) as door:
        origin = f"http://127.0.0.1:{door.port}"
        await Follower(await door.session.ws_connect(f"{door.link}socket", origin=origin)).watch()
        assert door.room.headcount == 0


@pytest.mark.parametrize(
    "messages",
    [
        ["x" * 9000],
        ['["seen", 1]'] * 500,
        ["nonsense"],
        ["[" * 5000],
        ['["x", "%s"]' % ("x" * 7000)] * 9,
    ],
    ids=["large", "many", "nonsense", "deep", "much"],
)
async def test_who_sends_too_much_is_sent_off_alone(monkeypatch, messages):
    async with open_door(monkeypatch) as door:
        loud = await door.follow()
        quiet = await door.follow()
        with suppress(ConnectionError):
            for message in messages:
                await loud.socket.send_str(message)
        await until(lambda: loud.task.done() and door.room.headcount == 1)
        door.draw("on it goes")
        await until(lambda: quiet.pictures)


async def test_followers_have_a_cap_of_their_own_and_a_ticket_is_one_of_them(monkeypatch):
    async with open_door(monkeypatch, guests=0, followers=2) as door:
        first, _, third = [await door.follow() for _ in range(3)]
        assert "full" in third.said["end"][0]
        ticket = first.said["welcome"][0]["ticket"]
        assert "full" in (await door.follow(ticket=ticket[:-1])).said["end"][0]
        assert "shared" in (await door.follow(ticket=ticket)).said
        await until(lambda: "end" in first.said)
        assert door.room.headcount == 2


async def test_a_slow_follower_skips_to_the_latest_picture_and_holds_nobody_up(monkeypatch):
    async with open_door(monkeypatch) as door:
        slow = await door.follow(tells_what_it_saw=False, unpacks=False)
        quick = await door.follow()
        for number in range(1, 21):
            door.draw(f"picture {number}")
            await until(lambda number=number: quick.pictures == number)
        assert slow.pictures == MAX_UNSEEN
        await slow.socket.send_json(["seen", MAX_UNSEEN])
        await until(lambda: slow.latest == b"picture 20")
        assert slow.pictures == MAX_UNSEEN + 1


async def test_a_browser_has_one_vote_and_is_not_told_what_is_right_before_the_end(monkeypatch):
    async with open_door(monkeypatch) as door:
        box = door.room.box
        poll = Poll(7, prose("Which?"), Quiz((prose("a"), prose("b")), frozenset([1])), False)
        box.show(poll)
        one, other = await door.follow(), await door.follow()
        await until(lambda: "poll" in one.said)
        assert one.said["poll"][0]["right"] is None
        for vote in ([7, [0]], [7, [1]], [6, [0]], [7, [0, 1]], [7, [2]], [7, [True]], [7, "0"]):
            await one.socket.send_json(["vote", vote])
        await other.socket.send_json(["vote", [7, [1]]])
        await until(lambda: box.votes() == [{1}, {1}])

        again = await door.follow(ticket=one.said["welcome"][0]["ticket"])
        box.show(replace(poll, is_open=False))
        await until(lambda: again.said.get("poll", [{}])[0].get("right") == [1])
        await again.socket.send_json(["vote", [7, [0]]])
        await door.follow()
        assert box.votes() == [{1}, {1}] and again.said["poll"][0]["marked"] == [1]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--web --authorized-keys keys", "add --password"),
        ("--web-port 1", "--web-port needs --web"),
        ("--web --web-port 70000", "--web-port must be"),
        ("--web --web-url lab.example", "--web-url takes an address"),
        ("--web --max-followers 0", "--max-followers must be"),
    ],
)
def test_bad_hosting_is_refused(tmp_path, arguments, cause):
    (tmp_path / "keys").write_text(KEY_LINE, encoding="utf-8")
    assert_refused(nsga_lab("serve --port 0 --state-dir state", arguments, cwd=tmp_path), cause)
