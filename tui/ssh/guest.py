"""A guest's process. Arguments: the launch as JSON, "ascii" or "utf-8", and to follow the host,
the descriptor from which scenes come."""

import fcntl
import os
import signal
import sys
import termios

NICENESS = 5


def main() -> int:
    # As its controlling terminal, the pseudo-terminal brings resizes and the hang-up.
    fcntl.ioctl(0, termios.TIOCSCTTY, 0)
    os.nice(NICENESS)

    from tui.apps.simulator import LabApp
    from tui.playback.launch import Launch
    from tui.ssh.follower_app import FollowerApp
    from tui.terminal.link import Link
    from tui.terminal.session import run_app
    from tui.terminal.streams import divert_prints

    divert_prints()
    launch, link = (
        Launch.from_json(sys.argv[1]),
        Link(remote=True, ascii_only=sys.argv[2] == "ascii"),
    )
    if len(sys.argv) > 3:
        app: LabApp = FollowerApp(launch, link, os.fdopen(int(sys.argv[3]), "rb", buffering=0))
    else:
        app = LabApp(launch, link)
    # The server suspends a greedy guest. On resuming, Textual would set the terminal up again.
    app.call_later(signal.signal, signal.SIGCONT, signal.SIG_DFL)
    return run_app(app)


if __name__ == "__main__":
    sys.exit(main())
