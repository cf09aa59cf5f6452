"""From the options of a command to a place in a selection, and back."""

from dataclasses import replace

from sim.selection.walk import Moment, Stage, Walk
from tui.playback.scene import Look, axes_of
from tui.text.selection.steps import moment_named, moment_near, row_name, row_named, step_name
from tui.widgets.selection.showing import Place, Subject

_HISTOGRAM_BY_VIEW = {"histogram": True, "points": False}


def way_of_looking(look: Look, opening: Place, subject: Subject) -> Place:
    """Return the place with all but its moment."""
    is_paired = opening.is_paired if look.side is None else look.side == "both"
    only_gap = opening.only_gap if look.removals is None else look.removals == "gap"
    return replace(
        opening,
        is_paired=is_paired and not look.ask,
        only_gap=only_gap and subject.gap is not None,
        is_asking=look.ask,
        shows_proof=opening.shows_proof or look.view == "proof",
        shows_histogram=_HISTOGRAM_BY_VIEW.get(look.view or ""),
        chosen=None if look.select is None else row_named(subject.traces[0], look.select),
        pair=look.pair or opening.pair,
        zoom=look.zoom,
    )


def moment_of(look: Look, opening: Place, walk: Walk) -> Moment:
    side = 1 if look.side == "2" and len(walk.traces) > 1 else 0
    name = look.step or step_name(opening.moment)
    if look.step is None and look.ask and opening.moment.stage is Stage.REMOVAL:
        name = "removal:1"
    elif look.step is None and (look.side or look.removals):
        name = "removal:0"
    return moment_named(walk, name, side, look.answered) or moment_near(walk, name, side)


def look_of(place: Place, opening: Place, subject: Subject) -> Look:
    moment = place.moment
    side = "both" if place.is_paired else str(moment.side + 1)
    usual_side = "both" if opening.is_paired and not place.is_asking else "1"
    views = {shown: view for view, shown in _HISTOGRAM_BY_VIEW.items()}
    view = None if place.shows_histogram is None else views[place.shows_histogram]
    may_be_question = moment.stage in (Stage.FRONTS, Stage.DISTANCES, Stage.REMOVAL)
    return Look(
        view="proof" if place.shows_proof else view,
        select=None if place.chosen is None else row_name(subject.traces[0], place.chosen),
        zoom=place.zoom,
        axes=axes_of(place.pair, opening.pair),
        step=step_name(moment),
        side=None if side == usual_side else side,
        ask=place.is_asking,
        answered=place.is_asking
        and may_be_question
        and moment.number > 0
        and not moment.is_question,
    )
