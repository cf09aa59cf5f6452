"""Which topics and keys the simulator's help shows."""

from sim.spec import RunSpec
from sim.variants import VARIANTS
from tui.screens.help import IDEAS, KeyGroups, Topics
from tui.screens.keys import GROUPS, SAVING, TOURING
from tui.screens.pools import PoolScreen
from tui.screens.selection import SelectionScreen
from tui.text.wording import plain
from tui.widgets.controls import Controls
from tui.widgets.crowding_table import CrowdingTable
from tui.widgets.population import PopulationPane
from tui.widgets.sparkline import Sparklines


def help_topics(spec: RunSpec, selection: PoolScreen | None) -> Topics:
    topics: Topics = {}
    if selection:
        topics["This view"] = selection.HELP
    if spec.remarks:
        topics["Your file"] = plain(" ".join(spec.remarks))
    topics |= IDEAS
    topics |= {variant.title: variant.explanation for variant in VARIANTS.values()}
    if not selection:
        topics["Population"] = PopulationPane.HELP
        topics["Over time"] = Sparklines.HELP
        topics["Table"] = CrowdingTable.HELP
        topics["Settings"] = Controls.HELP
    return topics


def help_keys(selection: PoolScreen | None, is_touring: bool) -> KeyGroups:
    groups: KeyGroups = {"Tour": TOURING} if is_touring else {}
    if selection:
        groups["Selection"] = [*SelectionScreen.BINDINGS, *selection.BINDINGS, *PoolScreen.BINDINGS]
        groups["Sharing"] = SAVING
    else:
        groups.update(GROUPS)
        groups["Sharing"] = [*GROUPS["Sharing"], *SAVING]
    return groups
