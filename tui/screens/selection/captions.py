"""Who speaks below a selection: a question, its verdict, the tour, or the step itself."""

from sim.selection.walk import Sight, Stage, Walk
from tui.screens.selection import answering
from tui.text.caption import Caption, Prose, lines_joined, prose, words_of
from tui.text.selection.birth import birth_text, full_name
from tui.text.selection.gaps import WHY_THE_BOUND_HOLDS
from tui.text.selection.quiz import feedback, question_text, question_title
from tui.text.selection.story import result_text, story, title_of
from tui.widgets.selection.showing import Place, Side, Subject


def caption_of(
    subject: Subject, walk: Walk, place: Place, sides: list[Side], tour: Caption | None, width: int
) -> Caption | None:
    """A tour that has no text for this step lends only its title and its invitation."""
    sight = sides[0].sight
    if tour and tour.choices:
        return tour
    if place.moment.is_question:
        if tour:
            return Caption(tour.title, whole_question(sight, tour), _invitation(place))
        return Caption(question_title(sight), prose(question_text(sight)), _invitation(place))
    if place.verdict:
        lead, reason = feedback(walk, sight, place.verdict)
        if tour is None:
            return Caption(question_title(sight), lead + reason)
        if tour.text and place.verdict.is_right:
            return tour._replace(text=lead + tour.text)
        return tour._replace(text=lead + reason + prose(" ") + tour.text)
    if tour and tour.text:
        return tour
    step = _of_step(subject, walk, place, sides, width)
    if tour:
        return tour._replace(text=step.text if step else ())
    return step


def whole_question(sight: Sight, tour: Caption | None) -> Prose:
    """The tour's text comes before the selection's own question, unless it asks by itself."""
    lead = tour.text if tour else ()
    if words_of(lead).endswith("?"):
        return lead
    own = prose(f"{question_title(sight)} ", "strong") + prose(question_text(sight))
    return lines_joined([lead, own])


def _invitation(place: Place) -> str:
    if answering.is_typing(place.moment):
        hint = "" if place.typed else "   a number, or a sum such as 1/2 + 1/4"
        return f"▶ Your answer: {place.typed}_{hint}"
    if answering.is_marking(place.moment):
        return "▶ ↑ ↓ and Space mark a point, as does a click. Then press Enter."
    return "▶ Choose a point with ↑ ↓ or a click. Then press Enter."


def _of_step(
    subject: Subject, walk: Walk, place: Place, sides: list[Side], width: int
) -> Caption | None:
    side = sides[0]
    stage = place.moment.stage
    if stage is Stage.BIRTH:
        row = side.spotlight.row
        assert subject.births and row is not None
        title = f"The birth of {full_name(side.trace, row)}"
        return Caption(title, birth_text(side.trace, subject.births, row, width))
    if place.shows_proof:
        return Caption("Why the bound holds", prose(WHY_THE_BOUND_HOLDS))
    if stage is Stage.RESULT:
        return Caption(subject.title, prose(f"{result_text(walk.traces)} {subject.account}"))
    if stage is Stage.REMOVAL and len(sides) > 1:
        return Caption(subject.title, prose(subject.account)) if subject.account else None
    if stage is Stage.REMOVAL and len(walk.traces) == 1:
        return Caption(subject.title, prose(f"{story(walk, side.sight)}\n{subject.account}"))
    invitation = ""
    if stage is Stage.POOL and place.is_asking:
        invitation = "▶ Enter goes on. Each step is asked before it is shown."
    elif stage is Stage.POOL:
        invitation = "▶ ↑ ↓ choose a point, → goes on, and End shows the result."
    return Caption(title_of(side.sight), prose(story(walk, side.sight)), invitation)
