"""Which topics the simulator's help and palette have."""

from sim.reports.wording import plain
from sim.spec import RunSpec
from tui.screens.selection.base import SelectionScreen
from tui.text.glossary import WORDS, Topics
from tui.widgets.crowding_table import CrowdingTable
from tui.widgets.population import PopulationPane
from tui.widgets.settings_pane import SettingsPane
from tui.widgets.sparkline import Sparklines


def help_topics(spec: RunSpec, selection: SelectionScreen | None) -> Topics:
    topics: Topics = {}
    if selection:
        topics["This view"] = selection.HELP
    if spec.remarks:
        topics["Your file"] = plain(" ".join(spec.remarks))
    topics |= WORDS
    if not selection:
        topics["The views and their marks"] = PopulationPane.HELP
        topics["The sparklines"] = Sparklines.HELP
        topics["The table"] = CrowdingTable.HELP
        topics["The settings"] = SettingsPane.HELP
    return topics
