"""The simulator: it joins the screens to the backend, and hands each key to the part it is for."""

from collections.abc import Callable
from functools import partial

from textual.screen import Screen

from sim.comparison.lineup import Lineup
from sim.comparison.presets import PRESETS
from sim.errors import InputError
from sim.problems import PROBLEMS, built_in_problem
from sim.reports.wording import outline_of, plain
from sim.selection.scenarios import SCENARIOS
from sim.user_code.sharing import remarks_on_killed_commands
from tui.apps.base import BaseApp, while_running
from tui.apps.director import Director
from tui.apps.help_contents import help_topics
from tui.apps.inspector import Inspector
from tui.apps.lane_changes import LaneChanges
from tui.apps.notifications import notify_for_reading
from tui.apps.rescue import rescue_solutions
from tui.apps.result_saver import ResultSaver
from tui.apps.saver import Offers
from tui.apps.studies import Studies
from tui.apps.tour import Tour
from tui.apps.tour_stops import guided_tour
from tui.lessons import shipped
from tui.options.commands import command_of
from tui.playback import backend, commands
from tui.playback.frames import Frame
from tui.playback.launch import Launch
from tui.playback.lesson import Lesson
from tui.playback.playback import Playback
from tui.playback.scene import Scene
from tui.playback.study import RunFinished
from tui.screens.actions import ANSWERING, RESUMING, TOURING, Groups, all_in, bindings_of
from tui.screens.base import FullScreen, uncover
from tui.screens.dialog import Chooser, Dialog
from tui.screens.main import MainScreen
from tui.screens.palette import Entry
from tui.screens.selection.base import SelectionScreen
from tui.terminal.link import Link
from tui.text.caption import Caption, Count
from tui.text.glossary import OWN_PROBLEM, OWN_RULE, WORDS, Topics
from tui.widgets.key_bar import Hint
from tui.widgets.messages import Steer

REMARK_SECONDS = 15
# Whether each asks before it shows.
BY_HAND = {
    "By hand: go through a small selection": False,
    "By hand: predict a small selection": True,
}
PAST_IS_KEPT = "All that came before is still here. You can rewind it, ask why, and save it."


class LabApp(BaseApp):
    BINDINGS = bindings_of({"Tour": TOURING + RESUMING + ANSWERING})

    def __init__(self, launch: Launch, link: Link | None = None) -> None:
        super().__init__(link)
        self.launch = launch
        self.playback = Playback(launch, self.link, self.post_message, self.note_steering)
        self.inspector = Inspector(self, self.playback, self.link)
        self.saver = ResultSaver(self, self, self.playback)
        self.studies = Studies(self, self.playback)
        self._frame_number = 0
        self._asking_to_quit: Chooser | None = None

    def get_default_screen(self) -> Screen[None]:
        # A screen can only be made once the app runs.
        self.main = MainScreen(self.playback, self.link, lambda: self.studies.present)
        self.director = Director(
            self,
            self.playback,
            self.inspector,
            self.studies,
            self.main,
            on_ready=lambda: self.tour.note_scene_ready(),
        )
        self.tour = Tour(
            self,
            self.playback,
            self.director,
            self.inspector,
            self.main,
            guard=lambda lanes, change: self.changes.unless_work_is_kept(lanes, change),
            on_change=self.scene_changed,
        )
        self.changes = LaneChanges(self, self.playback, self.studies, self.tour, self.main)
        return self.main

    @property
    def lanes(self) -> Lineup:
        return self.playback.lanes

    @property
    def frame(self) -> Frame | None:
        return self.playback.frame

    def on_mount(self) -> None:
        self.call_after_refresh(self._begin)
        self.screen_change_signal.subscribe(self, lambda _: self._note_other_screen())

    def _note_other_screen(self) -> None:
        if self.is_running:
            self.scene_changed()
        # A screen that is closed before it has painted never confirms its frame.
        self._confirm_frame()

    def _begin(self) -> None:
        launch = self.launch
        if launch.lesson and launch.first_stop is not None:
            self.tour.begin(launch.lesson, launch.first_stop, goes_back=False)
        elif launch.tour:
            self.tour.begin()
        else:
            self.director.finish(launch)
        self.playback.backend.start()
        notify_for_reading(self, " ".join(self.launch.lanes[0].remarks))
        notify_for_reading(self, self.launch.what_to_watch)
        if self.may_write_files():
            notify_for_reading(self, " ".join(remarks_on_killed_commands()))

    def on_unmount(self) -> None:
        self.playback.backend.stop()
        self.studies.cancel_all()

    # From the screens to the backend.

    @while_running(Steer)
    def _pass_on(self, event: Steer) -> None:
        command = event.command
        if event.lanes_in_picture not in (None, self.lanes):
            return
        if self.tour.is_setting_scene and not isinstance(command, commands.Load):
            # It would call off the moves that lead to the scene.
            return
        self.note_user_command(command)
        if isinstance(command, commands.Load):
            self.changes.load(command)
        elif isinstance(command, commands.Question):
            self.inspector.look_at(command)
        else:
            self.playback.steer(command)

    @while_running(SelectionScreen.Stepped)
    def _note_step(self, event: SelectionScreen.Stepped) -> None:
        if event.cause:
            self.note_user_command(event.cause)
        self.tour.follow_screen()
        self.scene_changed()

    def note_user_command(self, command: commands.Command) -> None:
        """See all that the user asks for, also within a selection."""
        self.tour.notice(command)

    def note_steering(self, command: commands.Command) -> None:
        """See each command that goes to the backend, whichever part sends it."""
        self.director.note_steering(command)
        if isinstance(command, commands.Load):
            self.studies.keep_only([command.lanes, *self.tour.lineups_to_keep])
            self.main.prepare_for(command.lanes)

    # From the backend to the screens.

    @while_running(backend.FrameReady)
    def _show_frame(self, event: backend.FrameReady) -> None:
        self.playback.take(event.frame)
        self._frame_number = event.number
        self.tour.end_the_wait()
        self.director.note_frame()
        # First, so that what the tour points at belongs to this frame.
        self.scene_changed()
        self.main.show_frame()
        if self.inspector.screen:
            self.inspector.screen.show_progress(event.frame.progress)
        self._confirm_frame()

    def _confirm_frame(self) -> None:
        self.after_painting(partial(self.playback.backend.frame_shown, self._frame_number))

    def scene_changed(self) -> None:
        """Bring the tour's text up to date, after any change to what is on the screen."""
        text = self.tour_text()
        count = self.class_count()
        hints = self.own_hints()
        for screen in self.screen_stack:
            if isinstance(screen, FullScreen):
                screen.show_tour(text, count)
                if screen.app_hints != hints:
                    screen.app_hints = hints
                    screen.show_hints()

    def own_hints(self) -> list[Hint]:
        has_left_lesson = self.launch.lesson and self.tour.can_resume
        return [Hint("G", "G", "lesson", rank=0)] if has_left_lesson else []

    def class_count(self) -> Count | None:
        """Return how a demo's guests have answered the question on the screen."""
        return None

    def tour_text(self) -> Caption | None:
        return self.tour.text()

    @while_running(backend.Answered)
    def _deliver_answer(self, event: backend.Answered) -> None:
        event.deliver()

    @while_running(backend.Compiling)
    def _note_compiling(self, _: backend.Compiling) -> None:
        self.show_compiling()

    def show_compiling(self) -> None:
        if self.frame:
            self.main.show_busy("Compiling this part of the engine, which happens only once …")
        self.tour.fill_the_wait()

    @while_running(backend.CompilerRemarked)
    def _show_remark(self, event: backend.CompilerRemarked) -> None:
        self.notify(event.text, markup=False, timeout=REMARK_SECONDS)

    @while_running(backend.Evaluating)
    def _show_evaluating(self, event: backend.Evaluating) -> None:
        self.main.show_busy(f"Evaluating a first population: {event.done:,} points so far …")

    @while_running(backend.UserCodeFailed)
    def _show_user_error(self, event: backend.UserCodeFailed) -> None:
        self.main.prepare_for(event.lanes)
        self.playback.fall_back_to(event.lanes)
        self.director.call_off()
        self.complaint = plain(event.text)
        self.main.show_frame()
        if not isinstance(self.screen, Dialog):
            self.push_screen(Dialog("The run cannot go on", f"{self.complaint}\n\n{PAST_IS_KEPT}"))

    @while_running(backend.Failed)
    def _fail(self, event: backend.Failed) -> None:
        error = event.error
        may_be_the_users = self.launch.has_users_code and isinstance(error, OSError)
        if isinstance(error, MemoryError):
            self.complaint = "not enough memory for this n and N"
        elif isinstance(error, InputError) or may_be_the_users:
            self.complaint = plain(str(error))
        else:
            raise error
        self.exit(return_code=2)

    @while_running(RunFinished)
    def _note_finished_run(self, event: RunFinished) -> None:
        self.studies.note(event)
        self.main.status.redraw()

    # Keys that one of the parts carries out.

    def action_tour(self) -> None:
        self.tour.begin()

    def action_tour_move(self, stops: int) -> None:
        self.tour.move(stops)

    def action_tour_leave(self) -> None:
        self.tour.leave()

    def action_tour_resume(self) -> None:
        self.tour.resume()

    def action_tour_answer(self, action: str, number: int) -> None:
        self.tour.answer(action, number)

    def action_lesson(self, name: str) -> None:
        from tui.lessons.reading import read_lesson

        self.tour.begin(read_lesson(shipped.path_of(name), lambda _: None, self.launch.allowance))

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "tour_resume":
            return self.tour.can_resume
        if action not in ("tour_move", "tour_leave", "tour_answer"):
            return super().check_action(action, parameters)
        state = self.tour.state
        is_typing = self.screen is self.main and self.main.looking.is_editing
        if state is None or is_typing or not isinstance(self.screen, FullScreen):
            return False
        if action == "tour_answer":
            asking = state.open_question
            return asking is not None and (parameters[0] != "mark" or asking.quiz.takes_several)
        return action == "tour_move" or not self.tour.has_strayed

    def action_close_selection(self) -> None:
        self.inspector.close()
        self.scene_changed()

    def action_many_seeds(self) -> None:
        self.studies.open()

    def action_stop_study(self) -> None:
        self.studies.stop()

    def action_edit_lane(self, index: int, how: str) -> None:
        self.changes.edit(index, how)

    def action_remove_lane(self, index: int) -> None:
        self.changes.remove(index)

    def action_undo(self) -> None:
        self.changes.undo()

    async def action_quit(self) -> None:
        if self.changes.is_work_expensive and self.screen is not self._asking_to_quit:
            self._asking_to_quit = self.changes.ask_before_quitting()
        else:
            self.exit()

    # Finding things.

    def topics(self) -> Topics:
        return help_topics(self.lanes[0], self.inspector.screen)

    def own_actions(self) -> Groups:
        groups = {"Tour": TOURING} if self.tour.state else {}
        if self.tour.can_resume:
            groups["Tour"] = RESUMING
        return groups | super().own_actions()

    def action_presets(self) -> None:
        offers = self._presets()
        for topic in (OWN_PROBLEM, OWN_RULE):
            offers[f"{topic} …"] = partial(self.show_topic, topic, WORDS[topic])

        def start(title: str | None) -> None:
            if title:
                offers[title]()

        self.push_screen(Chooser("Presets", {title: title for title in offers}), start)

    def _presets(self) -> Offers:
        offers: Offers = {}
        for name in self.changes.allowed_presets():
            offers[PRESETS[name].title] = partial(self.changes.load_preset, name)
        for name in SCENARIOS:
            title = f"One selection: the paper's {name} pool"
            offers[title] = partial(self.inspector.look_at_scenario, name)
        return offers

    def places_to_go(self) -> list[Entry]:
        entries = []
        if self.screen_in_view is not self.main:
            # Their keys mean something else here.
            for action in all_in(self.main.ACTIONS):
                run = partial(self.run_action, action.call, self.main)
                entries.append(Entry(action.title, run, also=action.also))
        for title, start in self._presets().items():
            entries.append(Entry(f"Preset: {title}", start))
        for title, is_asking in BY_HAND.items():
            start = partial(self.inspector.work_by_hand, is_asking)
            entries.append(Entry(title, start, also="explain exercise homework quiz ask"))
        for name in PROBLEMS:
            problem = built_in_problem(name)
            load = partial(self.changes.load_problem, name)
            entries.append(Entry(f"Problem: {problem.title}", load, sentence=outline_of(problem)))
        for name, title in shipped.TITLES.items():
            entries.append(
                Entry(f"Lesson: {title}", partial(self.action_lesson, name), also="class")
            )
        state = self.tour.state
        tour = guided_tour(self.lanes[0].seed)
        if state and state.lesson.stops[0] is not tour.stops[0]:
            entries += _entries_for_stops(state.lesson, self.tour.go_to)
        entries += _entries_for_stops(tour, partial(self.tour.begin, tour))
        return [entry._replace(run=partial(self._from_lanes, entry.run)) for entry in entries]

    def _from_lanes(self, run: Callable[[], object]) -> object:
        self.action_close_selection()
        uncover(self)
        return run()

    # Taking this moment elsewhere.

    def held_scene(self) -> Scene | None:
        if self.frame and not self.director.is_busy:
            self.playback.pause_where_shown()
        if self.inspector.screen:
            self.inspector.screen.set_playing(False)
        return self.director.present()

    def may_write_files(self) -> bool:
        return self.launch.allowance.may_write_files

    def last_words(self, has_crashed: bool, is_signalled: bool) -> list[str]:
        """Save what a user's code has found, if the user had no chance to."""
        is_expensive = self.changes.is_work_expensive
        rescued = []
        if self.may_write_files() and (has_crashed or (is_signalled and is_expensive)):
            rescued = rescue_solutions(self.playback.backend.users_solutions)
        lines = super().last_words(has_crashed, is_signalled) + rescued
        if has_crashed:
            frame = self.frame
            scene = Scene(frame.lineup, frame.time) if frame else self.launch
            command = command_of(Scene(scene.lanes, scene.time, paused=True, look=self.main.look()))
            lines += ["This command opens that moment again:", command]
        return [plain(line) for line in lines]


def _entries_for_stops(lesson: Lesson, go_to: Callable[[int], object]) -> list[Entry]:
    return [
        Entry(f"{lesson.unit} {number}: {lesson.stops[index].title}", partial(go_to, index))
        for number, index in enumerate(lesson.starts, start=1)
    ]
