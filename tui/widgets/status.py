"""The top line: what is running, and how far it is."""

from tui.playback.frames import Frame, Progress
from tui.text.wording import moment_text, problem_text
from tui.widgets.canvas import Canvas, Grid, Phrase


def progress_phrases(progress: Progress) -> list[Phrase]:
    done = round(progress.fraction * 12)
    return [
        (f" {progress.label} ", "strong"),
        ("█" * done + "░" * (12 - done), "lane"),
        (f" {int(progress.fraction * 100)}%", "text"),
        (" · Esc cancels", "muted"),
    ]


class Status(Canvas):
    # In a shared demo: what stands in place of "playing" or "paused", and a note after it.
    state: str | None = None
    note = ""
    _frame: Frame | None = None

    def show(self, frame: Frame) -> None:
        self._frame = frame
        self.redraw()

    def draw(self, grid: Grid) -> None:
        frame = self._frame
        if frame is None:
            grid.put(1, 0, "nsga-lab", "strong")
            return
        settings = frame.settings
        moment = f"gen {moment_text(frame.time, settings.population, ',')}"
        if frame.progress:
            grid.put_phrases(0, 0, [*progress_phrases(frame.progress), (f" · {moment}", "text")])
            return
        state = self.state or ("▶ playing" if frame.playing else "▌▌ paused")
        speed = f" {frame.speed:,}/s" if frame.speed else " flat out"
        hint = f"{'' if self.state else speed} ({self.note or '+ −'})"
        x = grid.put_phrases(1, 0, [(state, "strong"), (hint, "muted"), (f"  {moment}", "strong")])
        evaluations = f" · {settings.population + frame.time:,} evaluations"
        problem, seed = problem_text(settings), f"seed {settings.seed}"
        operators = f"{settings.mating} · {settings.mutation}"
        for left, right in (
            (evaluations, f"{problem} · {operators} · {seed}"),
            (evaluations, f"{problem} · {seed}"),
            ("", f"{problem} · {seed}"),
            ("", seed),
        ):
            if x + len(left) + len(right) + 3 <= grid.width:
                grid.put(x, 0, left, "muted")
                grid.put_right(grid.width - 1, 0, right)
                return
