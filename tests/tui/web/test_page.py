"""A demo in real Chromium. These also guard what we rely on of the emulator's script."""

import os

import numpy as np
import pytest

from tests.helpers.browser import LAPTOP, PHONE, Relay, Tab, chromium, hosting
from tests.helpers.demo import guest_processes, join, serving
from tests.helpers.pictures import cells, picture
from tests.helpers.tiers import needs_unix
from tests.helpers.waiting import wait_until

pytestmark = [pytest.mark.slow, needs_unix]


AT_1000 = ("--seed", "1", "--at", "1000", "--paused")
LESSON = """\
## Gaps
```
nsga-lab --seed 3 --at 900 --paused
```
Who tears gaps?

- [x] The classic rule
- [ ] <b>Nobody</b> at all

## By hand
```
nsga-lab explain --seed 7 --ask --step distances:2
```
Use a pencil.
"""
# Those of the three lanes, among the 256 of a terminal.
LANE_COLOURS = [(255, 175, 95), (95, 175, 255), (95, 215, 135)]


@pytest.fixture
def browser():
    with chromium() as browser:
        yield browser


def assert_whole(tab):
    """The picture lies within the window, is as large as can be, and has its lanes in place."""
    tab.pause(0.5)
    box = tab.box
    stage = tab.page.locator("#stage").bounding_box()
    shares = (box["width"] / stage["width"], box["height"] / stage["height"])
    assert 0.97 < max(shares) < 1.001 and min(box["x"], box["y"]) >= 0
    pixels = np.asarray(tab.screenshot()).astype(int)
    row_height = box["height"] / tab.size[1]
    for title, colour in zip(("1 Classic", "2 Current", "3 Steady"), LANE_COLOURS, strict=True):
        is_near = (np.abs(pixels - colour) < 25).all(axis=2)
        # The fringes of white letters have all colours, but only one pixel wide.
        ys, xs = np.nonzero(is_near[:, 1:] & is_near[:, :-1])
        assert abs(ys.min() - tab.place_of(title)[1]) < 2.5 * row_height
        assert box["x"] + 0.8 * box["width"] < xs.max() < box["x"] + box["width"]


def test_a_guest_has_an_app_with_keys_clicks_and_a_size_of_its_own(tmp_path, browser):
    with serving(tmp_path, *AT_1000, "--web", "--web-port", "0", "--max-guests", "2") as server:
        link = server.stdout.readline().strip()
        assert link.startswith("http://127.0.0.1:")
        with Tab(browser, link.rstrip("/")) as laptop, Tab(browser, link, PHONE) as phone:
            laptop.wait_for("generation 1,000")
            assert_whole(laptop)
            laptop.page.keyboard.press("ArrowRight")
            laptop.wait_for("generation 1,001")
            laptop.page.mouse.click(*laptop.place_of("trail"))
            laptop.wait_for("newest on top")
            columns, _ = laptop.size
            laptop.page.set_viewport_size({"width": 1700, "height": 900})
            laptop.wait_for(lambda _: laptop.size[0] > columns + 30)
            laptop.page.keyboard.type("xl")
            laptop.wait_for("A guest cannot save files")
            laptop.wait_for("--at 1001 --paused --view trail")

            phone.wait_for("generation 1,000")
            phone.wait_for("worst gap\nwhy")
            assert_whole(phone)
            phone.page.get_by_role("button", name="→").tap()
            phone.wait_for("generation 1,001")
            phone.page.touchscreen.tap(*phone.place_of("3 Steady"))
            phone.wait_for("▸3 Steady")
            phone.page.get_by_role("button", name="why").tap()
            phone.wait_for("Steady-state: what happened")

            with Tab(browser, link) as third:
                third.wait_for("the demo is full")
                laptop.page.keyboard.press("q")
                laptop.wait_for("You have quit.")
                wait_until(lambda: "quit" in server.log())
                third.page.get_by_role("button", name="Join again").click()
                third.wait_for("generation 1,000")
            server.terminate()
            phone.wait_for("The demo has ended.")
            assert phone.errors == laptop.errors == []
            assert all(url.startswith((link[:-1], "data:", "blob:")) for url in laptop.requests)
        assert server.wait() == 0 and link.split("/")[3] not in server.log()


def test_followers_share_a_picture_break_away_and_come_back(tmp_path, browser):
    with (
        hosting(tmp_path, *AT_1000, "--max-guests", "1") as host,
        Relay(host.link) as relay,
        Tab(browser, relay.link, PHONE, host) as phone,
        Tab(browser, host.link, LAPTOP, host) as laptop,
    ):
        for tab in (phone, laptop):
            tab.wait_for("generation 1,000")
            assert_whole(tab)
        phone.page.set_viewport_size({"width": 844, "height": 340})
        assert_whole(phone)
        assert len(guest_processes(host.process.pid)) == 1

        laptop.page.keyboard.press("f")
        laptop.wait_for("f follows")
        laptop.page.keyboard.press("ArrowLeft")
        laptop.wait_for("generation 999")
        phone.page.get_by_role("button", name="Explore by myself").tap()
        phone.wait_for("All simulators are taken")

        relay.cut()
        host.press("right")
        phone.wait_for(lambda text: "generation 1,001" in text and "is lost" not in text)
        relay.silence()
        host.press("right")
        phone.wait_for(lambda text: "generation 1,002" in text and "is lost" not in text)
        host.wait_for("2 guests")
        assert "generation 999" in laptop.text

        laptop.page.keyboard.press("f")
        laptop.wait_for(lambda text: "generation 1,002" in text and "Explore by myself" in text)
        assert laptop.errors == []
        for tab in (phone, laptop):
            tab.page.goto("about:blank")
        host.wait_for("0 guests")
        wait_until(lambda: not guest_processes(host.process.pid))


def test_the_class_scans_the_code_and_answers_by_key_by_tap_and_over_ssh(tmp_path, browser):
    import zxingcpp

    (tmp_path / "l.md").write_text(LESSON)
    with hosting(tmp_path, "--lesson", tmp_path / "l.md", size=(80, 24)) as host:
        host.wait_for("Who tears gaps?")
        host.press("j")

        def codes(_=None):
            return zxingcpp.read_barcodes(picture(cells(host.screen)).convert("RGB"))

        host.wait_for(codes)
        (code,) = codes()
        assert code.text == host.link
        host.press("escape")
        with (
            Tab(browser, code.text, PHONE, host) as phone,
            Tab(browser, code.text, LAPTOP, host) as laptop,
            join(host.port) as terminal,
        ):
            phone.page.get_by_role("button", name="<b>Nobody</b> at all").tap()
            laptop.page.mouse.click(*laptop.place_of("2) <b>"))
            terminal.wait_for("Answer with a digit")
            terminal.press("1", "enter")
            host.wait_for("3 of 3 answered")
            laptop.page.keyboard.press("1")
            phone.page.reload()
            phone.wait_for("Your answer counts")
            assert "Enter chooses" not in phone.text
            host.press("T")
            host.wait_for(lambda text: " 2 ▇▇▇▇▇▇▇▇▇▇▇▇" in text and " 1 ▇▇▇▇▇▇ " in text)
            assert "✓" not in host.text + phone.text

            host.press("enter")
            phone.wait_for("× Not quite.")
            laptop.wait_for("✓ Right.")
            terminal.wait_for("✓ Right.")
            host.press("enter")
            phone.wait_for(lambda text: text.count("Use a pencil.") == 2)
            phone.page.get_by_role("button", name="0.600").tap()
            host.wait_for("1 of 3 answered")
            host.press("enter")
            host.wait_for("The class:  0.600 ✓ (1)")
            laptop.page.keyboard.press("f")
            laptop.wait_for(lambda text: "follow the host" in text and "A lies between" in text)
            assert phone.errors == laptop.errors == []
    assert "0.600" not in (tmp_path / "serve.log").read_text()


def test_a_phone_has_buttons_for_a_lesson_and_keeps_its_scene_when_loaded_again(tmp_path, browser):
    with serving(tmp_path, "--lesson", "by-hand", "--web", "--web-port", "0") as server:
        link = server.stdout.readline().strip()
        with Tab(browser, link, PHONE) as phone:
            phone.page.get_by_role("button", name="next").tap()
            phone.wait_for("next\nback")
            box = phone.box
            phone.page.touchscreen.tap(*phone.place_of("● H"))
            phone.wait_for("let go")
            assert phone.box == box
            phone.page.reload()
            phone.wait_for(lambda text: "A dominates D and H" in text and "let go" not in text)


def test_the_page_is_refused_without_the_secret_the_password_or_its_own_origin(tmp_path, browser):
    env = os.environ | {"NSGA_LAB_PASSWORD": "grün"}
    with serving(tmp_path, *AT_1000, "--web", "--web-port", "0", env=env) as server:
        link = server.stdout.readline().strip()

        def type_password(tab, password):
            tab.page.get_by_label("Password").fill(password)
            tab.page.keyboard.press("Enter")

        with Tab(browser, link[:-3]) as tab:
            tab.wait_for("This is not the link of a demo")
        with Tab(browser, link) as tab:
            for _ in range(3):
                type_password(tab, "green")
            tab.wait_for("The password was wrong too often.")
            assert not guest_processes(server.pid)
            tab.page.get_by_role("button", name="Join again").click()
            type_password(tab, "grün")
            tab.wait_for("generation 1,000")
            tab.page.reload()
            tab.wait_for(lambda _: "arrived" in server.log().partition("left after")[2])

            tab.page.goto("about:blank")
            opening = """address => new Promise(done => Object.assign(
                new WebSocket(address), {onopen: () => done("open"), onerror: () => done("refused")}
            ))"""
            assert tab.page.evaluate(opening, f"ws{link[4:]}socket") == "refused"
