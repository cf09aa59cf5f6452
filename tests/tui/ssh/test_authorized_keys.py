import asyncssh
import pytest

from tests.helpers.demo import KEY_LINE
from tui.ssh.authorized_keys import parse_authorized_keys

KEY = asyncssh.import_public_key(KEY_LINE.encode())


@pytest.mark.parametrize(
    ("options", "outcome"),
    [
        ("", {}),
        ('expiry-time="20200101"', None),
        ('Expiry-Time="29990101123059Z",no-X11-forwarding', {}),
        ('FROM="10.*,!127.0.0.1"', None),
        ('From="10.*,127.0.0.0/8",environment="A=b c"', {}),
        ("RESTRICT", {"no-pty": True}),
        ("restrict,pty", {}),
        ("cert-authority", None),
    ],
)
def test_a_keys_options_are_honoured(options, outcome):
    keys = parse_authorized_keys(f"# class\n\n{options} {KEY_LINE}\n", "keys")
    found = keys.validate(KEY, "localhost", "127.0.0.1")
    assert (found and {name: value for name, value in found.items() if name != "from"}) == outcome


@pytest.mark.parametrize(
    "line",
    [
        KEY_LINE[:40],
        "a student's name",
        *(f"{option} {KEY_LINE}" for option in ('command="ls"', "verify-required", "from=a")),
        f'expiry-time="2020" {KEY_LINE}',
        *(f'from="{mask},*" {KEY_LINE}' for mask in ("!127.0.0.1/8", "!::1/64", "!10.0.0.0/33")),
        f'from="127.0.0.0/255.0.0.0" {KEY_LINE}',
        *(f'cert-authority,principals="{names}" {KEY_LINE}' for names in ("a*", "a?", "a,!b")),
    ],
)
def test_a_line_that_cannot_be_honoured_is_named(line):
    with pytest.raises(ValueError, match="keys, line 2: "):
        parse_authorized_keys(f"{KEY_LINE}\n{line}\n", "keys")
