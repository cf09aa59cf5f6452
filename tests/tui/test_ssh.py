"""The demo server, with the real OpenSSH client on loopback."""

import asyncio
import os
import re
import signal
import socket
import subprocess
import threading
from contextlib import contextmanager

import asyncssh
import psutil
import pytest

import sim
from sim.engine.lineup import lanes_of
from tests.demo import join, serving, ssh
from tests.terminal import COMMAND, Terminal
from tests.tui.test_commands import assert_refused, nsga_lab
from tests.tui.test_experiment_commands import wait_until
from tui.playback.launch import Launch
from tui.ssh.credentials import Credentials, host_key, read_password
from tui.ssh.limits import GUEST, Limits
from tui.ssh.server import DemoServer

AT_1000 = ("--seed", "1", "--at", "1000", "--paused")


def without_terminal(command):
    options = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True, "timeout": 60}
    return subprocess.run(command, check=False, **options)


def test_guests_get_their_own_simulators_up_to_the_cap(tmp_path):
    with (
        serving(tmp_path, *AT_1000, "--max-guests", "2") as server,
        join(server.port) as first,
        join(server.port, user="ascii", size=(80, 24)) as second,
    ):
        first.wait_for("generation 1,000")
        second.wait_for("at most 8.8")
        third = without_terminal(ssh(server.port, "-tt"))
        assert (third.returncode, "demo is full" in third.stderr) == (1, True)

        first.press(b"\xff\xc3")
        first.read_for(0.3)
        first.press("right", "x")
        first.wait_for("cannot save files")
        first.wait_for("generation 1,001")
        first.resize(80, 24)
        first.wait_for("n=101 N=26")
        first.press("c")
        first.wait_for("population N")
        first.press("tab")
        first.read_for(1)
        first.press("9", "9", "9", "9", "enter")
        first.wait_for("at most 2,001")
        first.press("\x03")
        assert first.wait_for_exit() == 0
        assert first.is_restored

        second.read_for(0.2)
        assert "generation 1,000" in second.text
        children = psutil.Process(server.pid).children()
        server.send_signal(signal.SIGINT)
        assert second.wait_for_exit() == server.wait(20) == 0
        assert second.is_restored
        assert second.output.isascii()
        assert "the demo has ended" in second.text
        assert children
        assert not any(child.is_running() for child in children)
    assert [server.log().count(event) for event in (" arrived", " left after")] == [2, 2]
    assert "Only users of this machine" in server.log()
    assert (tmp_path / "state/host_key").stat().st_mode & 0o777 == 0o600
    assert host_key(tmp_path / "state").get_fingerprint() in server.log()


def test_a_guest_gets_nothing_but_the_app(tmp_path):
    with serving(tmp_path, *AT_1000) as server, socket.create_server(("127.0.0.1", 0)) as target:
        port, made = server.port, tmp_path / "made"
        assert "ssh -t" in without_terminal(ssh(port)).stderr
        for terminal in ("-T", "-tt"):
            assert "no commands" in without_terminal([*ssh(port, terminal), f"touch {made}"]).stderr
        assert "subsystem request failed" in without_terminal([*ssh(port, "-s"), "sftp"]).stderr
        address = f"127.0.0.1:{target.getsockname()[1]}"
        assert "forwarding failed" in without_terminal(ssh(port, "-W", address)).stderr
        remote = ssh(port, "-N", "-o", "ExitOnForwardFailure=yes", "-R", f"127.0.0.1:0:{address}")
        assert "forwarding failed" in without_terminal(remote).stderr
        assert not made.exists()
        assert_refused(nsga_lab(f"serve --port {port} --state-dir", tmp_path), "already in use")

        with join(port, "-o", "SetEnv=GREETING=hello", user="é[b]") as guest:
            guest.wait_for("generation 1,000")
            (child,) = psutil.Process(server.pid).children()
            assert "GREETING" not in child.environ()
            guest.process.kill()
            wait_until(lambda: "left after" in server.log())
        assert psutil.Process(server.pid).children() == []
        assert "'\\xe9[b]' from 127.0.0.1" in server.log()

        with join(port) as guest:
            guest.wait_for("generation 1,000")
            psutil.Process(server.pid).children()[0].kill()
            assert guest.wait_for_exit() == 1
            assert guest.is_restored


def test_a_password_or_a_listed_key_is_needed(tmp_path):
    for name in ("listed", "other"):
        key = asyncssh.generate_private_key("ssh-ed25519")
        key.write_private_key(tmp_path / name)
        key.write_public_key(tmp_path / f"{name}.pub")
        (tmp_path / name).chmod(0o600)
    env = {**os.environ, "NSGA_LAB_PASSWORD": "sésame"}
    with serving(tmp_path, "--authorized-keys", tmp_path / "listed.pub", env=env) as server:
        for name, answer in (("listed", "ssh -t"), ("other", "Permission denied")):
            command = ssh(server.port, "-o", "BatchMode=yes", "-i", tmp_path / name)
            assert answer in without_terminal(command).stderr
        with join(server.port, "-o", "PubkeyAuthentication=no") as guest:
            guest.wait_for("password:")
            guest.press("wrong", "enter")
            guest.wait_for(lambda text: text.count("password:") == 2)
            guest.press("sésame", "enter")
            guest.wait_for("Steady-state")
            assert "NSGA_LAB_PASSWORD" not in psutil.Process(server.pid).children()[0].environ()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_password_file_as_people_save_it(tmp_path, encoding):
    (tmp_path / "password").write_bytes("sésame \r\n\r\n".encode(encoding))
    assert read_password(tmp_path / "password") == "sésame"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-n 5000", "at most 2,001"),
        ("-N 700 --preset all-five", "add up to at most 3,003"),
        ("--password-file /dev/null", "on one line"),
        ("--authorized-keys /dev/null", "no public key"),
        ("--password-file missing", "missing: No such file"),
        ("--follow", "interactive terminal"),
    ],
)
def test_bad_hosting_is_refused(tmp_path, arguments, cause):
    assert_refused(nsga_lab("serve --port 0", arguments, "--state-dir", tmp_path), cause)


@contextmanager
def serving_with(tmp_path, paused=True, **limits):
    launch, lines = Launch(lanes_of(sim.Settings(seed=1)), paused=paused, allowance=GUEST), []
    server = DemoServer(
        launch, Limits(**limits), lines.append, credentials=Credentials(host_key(tmp_path))
    )
    loop = asyncio.new_event_loop()
    loop.run_until_complete(server.start("127.0.0.1", 0))
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    try:
        yield server, lines
    finally:
        asyncio.run_coroutine_threadsafe(server.stop(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


def test_waiting_connections_are_capped_and_timed_out(tmp_path):
    with serving_with(tmp_path, waiting_connections=2, login_seconds=2) as (server, _):
        clients = [socket.create_connection(("127.0.0.1", server.port), 20) for _ in range(3)]
        received = []
        for client in clients:
            with client, client.makefile("rb") as stream:
                received.append(stream.read(8))
                stream.read()
        assert received == [b"SSH-2.0-", b"SSH-2.0-", b""]


@pytest.mark.parametrize(
    ("limit", "reason"),
    [({"idle_seconds": 5}, "no key was pressed"), ({"memory_bytes": 10**7}, "too much memory")],
)
def test_a_guest_past_a_cap_is_sent_off(tmp_path, limit, reason):
    with serving_with(tmp_path, paused=False, **limit) as (server, _), join(server.port) as guest:
        guest.wait_for_exit()
        assert reason in guest.text
        assert guest.is_restored


def test_a_frozen_client_is_dropped(tmp_path):
    with serving_with(tmp_path, keepalive_seconds=0.5) as (server, log), join(server.port) as guest:
        guest.wait_for("Starting")
        guest.process.send_signal(signal.SIGSTOP)
        wait_until(lambda: log[-1].endswith("the connection was lost"))
        wait_until(lambda: not server.guests)


def test_a_greedy_guest_is_suspended_resumed_and_kept_to_the_largest_window(tmp_path):
    limits = {"cpu_burst_seconds": 1.5, "cpu_share": 0.3, "columns": 100, "rows": 30}
    with (
        serving_with(tmp_path, **limits) as (server, _),
        join(server.port, size=(200, 50)) as guest,
    ):
        guest.wait_for("generation 0")
        (child,) = (p for p in psutil.Process().children() if "tui.ssh.guest" in p.cmdline())

        def is_suspended(_):
            guest.press("d")
            return child.status() == psutil.STATUS_STOPPED

        guest.wait_for(is_suspended)
        guest.press("right")
        guest.wait_for("generation 1 ")
        assert max(len(line.rstrip()) for line in guest.screen.display) <= 100
        assert guest.output.count(b"?1049h") == 1


def test_guests_follow_the_host_and_can_break_away(tmp_path):
    command = [*COMMAND, "serve", "--follow", "--port", "0", "--state-dir", tmp_path, *AT_1000]
    with Terminal(command) as host:
        host.wait_for("generation 1,000")
        port = int(re.search(rb"ssh -p (\d+)", host.output)[1])
        host.press("right", "right")
        host.wait_for("generation 1,002")
        with join(port, size=(80, 24)) as guest:

            def both_show(wanted):
                host.wait_for(wanted)
                guest.wait_for(wanted)

            guest.wait_for(lambda text: "following the host" in text and "generation 1,002" in text)
            host.wait_for("1 guest")
            gaps = re.findall(r"\(MEI\) (\d+)", host.text)
            assert len(gaps) == 3
            guest.wait_for(lambda text: re.findall(r"\(MEI\) (\d+)", text) == gaps)
            host.press("A")
            host.wait_for("A new lane")
            host.press("tab", "4", "0", "enter")
            both_show("Classic N=40")
            host.press("1", "v")
            both_show("[trail]")
            host.press("s")
            both_show("in the gap")
            host.press("a", "\x1b[H", "right", "right")
            both_show("removal 2 of 26")
            host.press("escape")
            both_show("generation 1,002")
            guest.press("f", "left")
            guest.wait_for("generation 1,001")
            host.press("g")
            host.wait_for("Tour 1/")
            guest.read_for(0.5)
            assert "generation 1,001" in guest.text
            guest.press("f")
            both_show("Tour 1/")
            host.press(*["enter"] * 5)
            both_show("lopsided pool: ")
            host.press("q")
            assert host.wait_for_exit() == guest.wait_for_exit() == 0
            assert guest.is_restored
    assert "arrived" in (tmp_path / "serve.log").read_text()


def test_a_client_that_stops_reading_is_dropped_and_holds_up_nobody(tmp_path):
    async def never_read(server, log):
        options = {"known_hosts": None, "client_keys": None, "config": None, "agent_path": None}
        async with asyncssh.connect(
            "127.0.0.1", server.port, username="stuck", **options
        ) as client:
            screen = {"term_type": "xterm-256color", "term_size": (120, 36)}
            await client.create_process(**screen, encoding=None, window=4096)
            await asyncio.to_thread(wait_until, lambda: any("stalled" in line for line in log))

    with serving_with(tmp_path, paused=False, stall_seconds=1) as (server, log):
        with join(server.port) as other:
            asyncio.run(never_read(server, log))
            other.press("space")
            other.wait_for("paused")
        assert [line.split()[0] for line in log if "stalled" in line] == ["'stuck'"]
