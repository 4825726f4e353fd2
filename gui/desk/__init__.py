"""The scheduler's desk: scenarios, causes and remedies, the roll, printing, saving and recovery."""

from typing import TYPE_CHECKING, NamedTuple

from gui.desk.compare import CompareView
from gui.desk.printing import Printing
from gui.desk.recovery import Recovery
from gui.desk.replan import Replanning
from gui.desk.saving import Saving
from gui.desk.scenarios import ScenarioPicker
from gui.desk.why import WhyView

if TYPE_CHECKING:
    from gui.window import MainWindow


class Desk(NamedTuple):
    saving: Saving
    recovery: Recovery
    printing: Printing
    why: WhyView
    compare: CompareView
    scenarios: ScenarioPicker
    replanning: Replanning


def install(window: "MainWindow") -> Desk:
    """Adds the desk's views and actions to the window, which owns them from then on."""
    saving, printing, why, compare = Saving(window), Printing(window), WhyView(window), CompareView(window)
    scenarios = ScenarioPicker(window, compare)
    return Desk(saving, Recovery(window, saving), printing, why, compare, scenarios, Replanning(window, compare))
