"""The caps of a demo. docs/reference/hosting.md lists them for hosts."""

from dataclasses import dataclass

from tui.playback.launch import Allowance

GUEST = Allowance(
    max_bits=2001,
    max_population=1001,
    checkpoint_bytes=6_000_000,
    record_bytes=50_000_000,
    may_write_files=False,
    may_run_scripts=False,
)
# Followers replay what the host does, on a fraction of a core each.
HOST = Allowance(max_bits=GUEST.max_bits, max_population=GUEST.max_population, top_speed=1000)


@dataclass(frozen=True)
class Limits:
    guests: int = 40
    # Those in a browser who share one picture. They need no seat.
    followers: int = 500
    # Connections without a running app, beyond one a free seat, and how long one may stay so.
    waiting_connections: int = 64
    login_seconds: float = 60
    # So long may a connection of a browser last before it has shown the link's secret.
    request_seconds: float = 10
    password_attempts: int = 3
    idle_seconds: float = 30 * 60
    stall_seconds: float = 60
    keepalive_seconds: float = 15
    columns: int = 300
    rows: int = 100
    input_bytes_a_second: int = 4000
    messages_a_second: int = 60
    # A guest's simulation keeps to less by itself. Past this share its process is suspended.
    cpu_share: float = 0.5
    cpu_burst_seconds: float = 6
    memory_bytes: int = 500_000_000
