"""The top line: what is running, and how far it is."""

from tui.playback.frames import Frame, Progress
from tui.text.wording import moment_text, problem_text
from tui.widgets.canvas import Canvas
from tui.widgets.grid import Grid, Line, fitting, joined, width_of
from tui.widgets.pane import key_hint


def progress_phrases(progress: Progress) -> Line:
    done = round(progress.fraction * 12)
    return [
        (f"{progress.label} ", "strong"),
        ("█" * done + "░" * (12 - done), "text"),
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
        """Until the next frame."""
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
        state: Line = [
            (self.state or ("▶ playing" if frame.playing else "▌▌ paused"), "strong", "play")
        ]
        speed: Line = [
            ("[−]", "text", "speed(-1)"),
            (f" {frame.speed:,}/s " if frame.speed else " flat out ", "muted"),
            ("[+]", "text", "speed(1)"),
        ]
        note: Line = [(f"({self.note})", "muted")] if self.note else []
        if frame.generation == spec.last_generation and not note:
            note = [("(the script ends here)", "text")]
        if frame.explored is not None:
            speed = [(f"evaluating {int(frame.explored * 100)}%", "text")]
        left = joined([state, [] if self.state else speed, note, [(moment, "strong")]])
        x = grid.put_phrases(1, 0, left)

        evaluations: Line = [(f"  {spec.population + frame.time:,} evaluations", "muted")]
        seed = f"seed {spec.seed}"
        rights = [key_hint("p", "presets", "presets")]
        if self.names_settings:
            rights = [
                key_hint("c", text, "controls") for text in (f"{problem_text(spec)} {seed}", seed)
            ]
        right = fitting(grid.width - x - 2, [*rights, []])
        grid.put_phrases(grid.width - 1 - width_of(right), 0, right)
        if x + width_of(evaluations) + width_of(right) + 3 <= grid.width:
            grid.put_phrases(x, 0, evaluations)
