import pytest

from tests.helpers.terminal import COMMAND, Terminal
from tui.terminal.preferences import chosen_theme


@pytest.mark.parametrize("stored", [b"", b"[]", b'{"theme": 3}', b"\xff", b'{"theme": []}'])
def test_damaged_preferences_give_the_default_and_are_replaced(stored, tmp_path, monkeypatch):
    monkeypatch.setattr("platformdirs.user_config_path", lambda *_, **__: tmp_path)
    (tmp_path / "preferences.json").write_bytes(stored)
    assert [chosen_theme(given) for given in (None, "light", None)] == ["dark", "light", "light"]


@pytest.mark.slow
def test_the_theme_is_remembered(tmp_path):
    def is_light(*options, key=""):
        settings = {"XDG_CONFIG_HOME": str(tmp_path), "COLORTERM": "truecolor"}
        with Terminal([*COMMAND, "--paused", *options], env=settings) as terminal:
            terminal.wait_for("Steady-state")
            background = terminal.screen.buffer[5][40].bg
            terminal.press(*key, "q")
            assert terminal.wait_for_exit() == 0
        return background == "ffffff"

    assert not is_light(key="d")
    assert is_light()
    assert not is_light("--theme", "dark")
    assert not is_light()
