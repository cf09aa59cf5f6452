"""The top line: what is running, and how far it is."""

from tui.playback.frames import Frame, Progress
from tui.text.wording import moment_text, problem_text
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, fitting, joined, width_of
from tui.widgets.pane import key_hint

PROGRESS_CELLS = 12


def progress_phrases(progress: Progress) -> Line:
    done = round(progress.fraction * PROGRESS_CELLS)
    return [
        (f"{progress.label} ", "strong"),
        ("█" * done + "░" * (PROGRESS_CELLS - done), "text"),
        (f" {int(progress.fraction * 100)}%", "text"),
        (" · Esc cancels", "muted", "cancel"),
    ]


class Status(Canvas):
    # In a shared demo: what stands in place of the state and the speed, and a note after it.
    state: str | None = None
    note = ""
    # While the controls are out of sight.
    names_settings = False
    _frame: Frame | None = None
    _busy = ""

    def show(self, frame: Frame) -> None:
        self._frame = frame
        self._busy = ""
        self.redraw()

    def show_busy(self, text: str) -> None:
        """Show this text in place of all else, until the next frame comes."""
        self._busy = text
        self.redraw()

    def draw(self, grid: Grid) -> None:
        frame = self._frame
        if frame is None or self._busy:
            grid.put(1, 0, self._busy or "nsga-lab", "strong")
            return
        spec = frame.spec
        moment = f"generation {moment_text(frame.time, spec.population, ',')}"
        if frame.progress:
            grid.put_phrases(1, 0, [*progress_phrases(frame.progress), (f" · {moment}", "text")])
            return
        left = joined(
            [self._state(frame), self._speed(frame), self._note(frame), [(moment, "strong")]]
        )
        x = grid.put_phrases(1, 0, left)
        right = fitting(grid.width - x - 2, [*self._settings(frame), []])
        grid.put_phrases(grid.width - 1 - width_of(right), 0, right)
        evaluations: Line = [(f"  {spec.population + frame.time:,} evaluations", "muted")]
        if x + width_of(evaluations) + width_of(right) + 3 <= grid.width:
            grid.put_phrases(x, 0, evaluations)

    def _state(self, frame: Frame) -> Line:
        default = "▶ playing" if frame.playing else "▌▌ paused"
        return [(self.state or default, "strong", "play")]

    def _speed(self, frame: Frame) -> Line:
        if self.state:
            return []
        if frame.explored is not None:
            return [(f"evaluating {int(frame.explored * 100)}%", "text")]
        speed = f"{frame.speed:,}/s" if frame.speed else "flat out"
        return [("[−]", "text", "speed(-1)"), (f" {speed} ", "muted"), ("[+]", "text", "speed(1)")]

    def _note(self, frame: Frame) -> Line:
        if self.note:
            return [(f"({self.note})", "muted")]
        if frame.is_at_script_end:
            return [("(the script ends here)", "text")]
        return []

    def _settings(self, frame: Frame) -> list[Line]:
        """Name the settings at the right end, in ever fewer words."""
        if not self.names_settings:
            return []
        seed = f"seed {frame.spec.seed}"
        return [
            key_hint("c", f"{problem_text(frame.spec)} {seed}", "controls"),
            key_hint("c", seed, "controls"),
        ]
