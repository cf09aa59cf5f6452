import asyncio
import os
import re
import signal
import socket
import subprocess
import threading
from contextlib import ExitStack, contextmanager

import asyncssh
import psutil
import pytest

import sim
from sim.variants import PAPER_VARIANTS
from tests.helpers.commands import assert_refused, nsga_lab
from tests.helpers.demo import guest_processes, join, serving, ssh
from tests.helpers.lanes import lanes_of
from tests.helpers.reading import large_numbers
from tests.helpers.terminal import COMMAND, Terminal
from tests.helpers.waiting import is_alive, wait_until
from tui.cli.new import example
from tui.demo.limits import GUEST, Limits
from tui.demo.room import Room
from tui.playback.launch import Launch
from tui.ssh.credentials import Credentials, host_key, read_password
from tui.ssh.door import SshDoor

AT_1000 = ("--seed", "1", "--at", "1000", "--paused")


def without_terminal(command):
    options = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True, "timeout": 60}
    return subprocess.run(command, check=False, **options)


@pytest.mark.slow
def test_guests_get_their_own_simulators_up_to_the_cap(tmp_path):
    with (
        serving(tmp_path, *AT_1000, "--max-guests", "2") as server,
        join(server.port) as first,
        join(server.port, user="ascii", size=(80, 24)) as second,
    ):
        first.wait_for("generation 1,000")
        second.wait_for(" 8.8 ")
        third = without_terminal(ssh(server.port, "-tt"))
        assert (third.returncode, "demo is full" in third.stderr) == (1, True)

        first.press(b"\xff\xc3")
        first.read_for(0.3)
        first.press("right", "x")
        first.wait_for("cannot save files")
        first.wait_for("generation 1,001")
        first.resize(80, 24)
        first.wait_for("bound 8.8 holds")
        first.press("c")
        first.wait_for("enter apply")
        first.press("tab")
        first.read_for(1)
        first.press("9", "9", "9", "9", "enter")
        first.wait_for("at most 2,001")
        first.press("\x03")
        assert first.wait_for_exit() == 0
        assert first.is_restored

        second.read_for(0.2)
        assert "generation 1,000" in second.text
        children = psutil.Process(server.pid).children(recursive=True)
        server.send_signal(signal.SIGINT)
        assert second.wait_for_exit() == server.wait(20) == 0
        assert second.is_restored
        assert second.output.isascii()
        assert "the demo has ended" in second.text
        assert children
        wait_until(lambda: not any(map(is_alive, children)))
    assert [server.log().count(event) for event in (" arrived", " left after")] == [2, 2]
    assert "Only users of this machine" in server.log()
    assert (tmp_path / "state/host_key").stat().st_mode & 0o777 == 0o600
    assert host_key(tmp_path / "state").get_fingerprint() in server.log()


@pytest.mark.slow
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
            (child,) = guest_processes(server.pid)
            assert "GREETING" not in child.environ()
            guest.process.kill()
            wait_until(lambda: "left after" in server.log())
        wait_until(lambda: not guest_processes(server.pid))
        assert "'\\xe9[b]' from 127.0.0.1" in server.log()

        with join(port) as guest:
            guest.wait_for("generation 1,000")
            guest_processes(server.pid)[0].kill()
            assert guest.wait_for_exit() == 1
            assert guest.is_restored


@pytest.mark.slow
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
            assert "NSGA_LAB_PASSWORD" not in guest_processes(server.pid)[0].environ()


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
def serving_with(tmp_path, paused=True, problem="oneminmax", **limits):
    lanes = lanes_of(sim.Settings(problem=problem, seed=1))
    launch, lines = Launch(lanes, paused=paused, allowance=GUEST), []
    server = Room(launch, Limits(**limits), lines.append)
    door = SshDoor(server, "127.0.0.1", 0, Credentials(host_key(tmp_path)))
    server.doors.append(door)
    loop = asyncio.new_event_loop()
    loop.run_until_complete(server.open())
    server.port = door.port
    thread = threading.Thread(target=loop.run_forever)
    thread.start()
    try:
        yield server, lines
    finally:
        asyncio.run_coroutine_threadsafe(server.close(), loop).result()
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@pytest.mark.slow
def test_waiting_connections_are_capped_and_timed_out(tmp_path):
    with serving_with(tmp_path, guests=1, waiting_connections=1, login_seconds=2) as (server, _):
        clients = [socket.create_connection(("127.0.0.1", server.port), 20) for _ in range(3)]
        received = []
        for client in clients:
            with client, client.makefile("rb") as stream:
                received.append(stream.read(8))
                stream.read()
        assert received == [b"SSH-2.0-", b"SSH-2.0-", b""]


@pytest.mark.slow
def test_a_whole_class_can_be_logging_in_at_once(tmp_path):
    with serving_with(tmp_path) as (server, _), ExitStack() as stack:
        for _ in range(Limits.guests):
            client = stack.enter_context(socket.create_connection(("127.0.0.1", server.port), 20))
            assert client.recv(8, socket.MSG_WAITALL) == b"SSH-2.0-"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("limit", "reason"),
    [({"idle_seconds": 5}, "no key was pressed"), ({"memory_bytes": 10**7}, "too much memory")],
)
def test_a_guest_past_a_cap_is_sent_off(tmp_path, limit, reason):
    with serving_with(tmp_path, paused=False, **limit) as (server, _), join(server.port) as guest:
        guest.wait_for_exit()
        assert reason in guest.text
        assert guest.is_restored


@pytest.mark.slow
def test_the_memory_of_a_guests_worker_counts_too(tmp_path):
    (tmp_path / "p.py").write_text(
        "import sim\nkept = []\n"
        "def evaluate(x):\n    kept[:] = kept or [b'x' * 500_000_000]\n    return x\n"
        "problem = sim.Problem(evaluate, [0, 0], [1, 1])\n"
    )
    with (
        serving_with(tmp_path, problem=f"{tmp_path}/p.py") as (server, _),
        join(server.port) as guest,
    ):
        guest.wait_for_exit()
        assert "too much memory" in guest.text


@pytest.mark.slow
def test_a_frozen_client_is_dropped(tmp_path):
    with serving_with(tmp_path, keepalive_seconds=0.5) as (server, log), join(server.port) as guest:
        guest.wait_for("Starting")
        guest.process.send_signal(signal.SIGSTOP)
        wait_until(lambda: log[-1].endswith("the connection was lost"))
        wait_until(lambda: not server.guests)


@pytest.mark.slow
def test_a_greedy_guest_is_suspended_resumed_and_kept_to_the_largest_window(tmp_path):
    limits = {"cpu_burst_seconds": 0.5, "cpu_share": 0.1, "columns": 100, "rows": 30}
    with (
        serving_with(tmp_path, **limits) as (server, _),
        join(server.port, size=(200, 50)) as guest,
    ):
        guest.wait_for("generation 0")
        (child,) = guest_processes(os.getpid())

        def is_suspended(_):
            guest.press("d")
            return child.status() == psutil.STATUS_STOPPED

        guest.wait_for(is_suspended)
        guest.press("right")
        guest.wait_for("generation 1 ")
        assert max(len(line.rstrip()) for line in guest.screen.display) <= 100
        assert guest.output.count(b"?1049h") == 1


@pytest.mark.slow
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
            runs = [sim.Run(sim.Settings(variant=variant, seed=1)) for variant in PAPER_VARIANTS]
            for run in runs:
                run.advance(1002)
            gaps = [str(run.mei) for run in runs]
            both_show(lambda text: large_numbers(text.splitlines()) == gaps)
            host.press("A")
            both_show("A new lane")
            host.press("tab", "4", "0")
            both_show(lambda text: re.search(r"population N\W+40", text))
            host.press("enter")
            both_show("Classic N=40")
            for key, wanted in (("?", "Help: the keys"), ("p", "Enter chooses"), ("m", "80 of 80")):
                host.press(key)
                both_show(wanted)
                host.press("escape")
                both_show(lambda text, wanted=wanted: wanted not in text)
            host.press("1", "v")
            both_show("newest on top")
            host.press("s")
            both_show("in the gap")
            host.press("a", "\x1b[5~", "right", "right")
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
            host.press("ctrl+p", *"how a gap is torn", "enter")
            both_show("The lopsided pool")
            host.press("m")
            both_show("observed: mean")
            host.press("q")
            host.wait_for("That ends the visit of 1 guest")
            host.press("q")
            # The guest's terminal takes nothing until the host has gone.
            assert host.wait_for_exit() == guest.wait_for_exit() == 0
            assert guest.is_restored
    assert "arrived" in (tmp_path / "serve.log").read_text("utf-8")


@pytest.mark.slow
def test_every_guest_has_the_lesson_with_its_table_and_its_code(tmp_path):
    (tmp_path / "points.csv").write_text("name,a,b\nNorth,1,3\nMiddle,2,2\nSouth,3,1\n")
    (tmp_path / "task.py").write_text(example("problem"))
    commands = ["explain points.csv", "--problem task.py -N 6 --at 2 --paused"]
    (tmp_path / "l.md").write_text("".join(f"## A\n```\nnsga-lab {c}\n```\n" for c in commands))
    with serving(tmp_path, "--lesson", str(tmp_path / "l.md"), "--trust") as server:
        (tmp_path / "points.csv").unlink()
        with join(server.port) as guest:
            guest.wait_for(lambda text: "Scene 1/2" in text and "North" in text)
            guest.press("enter")
            guest.wait_for(lambda text: "generation 2" in text and "near" in text)


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_late_follower_of_a_noisy_function_sees_the_hosts_run_without_calling_it(tmp_path):
    (tmp_path / "noisy.py").write_text(
        "import os, numpy as np, sim\n"
        "def f(x):\n"
        "    open(f'calls-{os.getpid()}', 'a').write('.')\n"
        "    return np.c_[x[:, 0], 1 - x[:, 0] + np.random.default_rng().random(len(x)) / 9]\n"
        "problem = sim.Problem(f, [0], [1])\n"
    )
    arguments = "serve --follow --port 0 --state-dir . --problem noisy.py -N 12 --at 400 --paused"
    with Terminal([*COMMAND, *arguments.split(), "--variants", "classic"], cwd=tmp_path) as host:
        host.wait_for("generation 400")
        with join(int(re.search(rb"ssh -p (\d+)", host.output)[1])) as guest:
            guest.wait_for("generation 400")
            host.press("s")
            host.wait_for("Why: ")
            guest.wait_for(
                lambda _: host.read() < 0 or guest.screen.display[:-1] == host.screen.display[:-1]
            )
            (child,) = guest_processes(host.process.pid)[0].children()
            assert (tmp_path / f"calls-{child.pid}").read_text("utf-8") == "."
            guest.press("escape", "r")
            guest.wait_for("generation 0")
            guest.press("right")
            guest.wait_for("generation 1 ")


@pytest.mark.slow
def test_the_server_outlives_a_hang_up_under_nohup_and_the_loss_of_its_forker(tmp_path):
    with serving(tmp_path, *AT_1000, launcher=["nohup"]) as server:
        server.send_signal(signal.SIGHUP)
        (forker,) = psutil.Process(server.pid).children()
        forker.kill()
        wait_until(lambda: not is_alive(forker))
        with join(server.port, size=(100, 30)) as guest:
            guest.wait_for("generation 1,000")
            # A terminal that reports its size itself, and claims a huge one.
            guest.press("\x1b[?2048;2$y", "\x1b[48;900;900;0;0t", "right")
            guest.wait_for("generation 1,001")
            assert b"?2048h" not in guest.output
            assert not re.search(rb"\x1b\[\d{3};\d+H", guest.output)
            assert "help" in guest.screen.display[-1]


@pytest.mark.slow
def test_ctrl_c_while_it_compiles_invites_nobody(tmp_path):
    command = [*COMMAND, "serve", "--port", "0", "--state-dir", tmp_path]
    with Terminal(command, env={"NUMBA_CACHE_DIR": str(tmp_path)}) as host:
        host.wait_for("Compiling")
        children = psutil.Process(host.process.pid).children(recursive=True)
        host.press("\x03")
        assert host.wait_for_exit() == 130
        assert "ssh -p" not in host.text
        wait_until(lambda: not any(map(is_alive, children)))


@pytest.mark.slow
def test_the_limit_on_open_files_is_raised_or_named(tmp_path):
    with serving(tmp_path, launcher=["sh", "-c", 'ulimit -Sn 50; exec "$@"', "sh"]) as server:
        assert psutil.Process(server.pid).rlimit(psutil.RLIMIT_NOFILE)[0] > 3 * Limits.guests
    command = ["sh", "-c", 'ulimit -n 50; exec "$@"', "sh", *COMMAND, "serve", "--port", "0"]
    assert_refused(without_terminal([*command, "--state-dir", tmp_path]), "lower --max-guests")
