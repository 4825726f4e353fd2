"""The timeline's legends, which have a key only for what the plan shows."""

from PySide6.QtCore import Qt

from gui.charts.bars import Bars
from gui.charts.changeover_marks import gauge_colour
from gui.charts.legend import Key
from gui.look import theme
from gui.look.product_colours import colour_keys


def plan_keys(bars: Bars | None, folded: bool) -> list[Key]:
    scheme = theme.colours()
    keys = [Key("Changeover", scheme.changeover, height=5)]
    if bars is None:
        return keys
    if len(bars.stops):
        keys.append(Key("Line stopped", scheme.edge, Qt.BrushStyle.BDiagPattern))
    if folded:
        keys.append(Key("Closed, folded away", scheme.line))
    if bars.waits:
        keys.append(Key("Waiting", scheme.warning, Qt.PenStyle.DotLine))
    if bars.run_locked.any():
        keys.append(Key("Locked", scheme.text, Qt.PenStyle.SolidLine))
    if bars.evaluation.problem.frozen_periods or bars.evaluation.problem.frozen_until:
        keys.append(Key("Frozen", theme.faded(scheme.accent, 0.3)))
    kinds = {miss.kind for misses in bars.misses.values() for miss in misses}
    tones = {"late": scheme.warning, "short": scheme.bad}
    return keys + [Key(kind.title(), tone, Qt.PenStyle.SolidLine) for kind, tone in tones.items() if kind in kinds]


def plant_keys(bars: Bars | None) -> list[Key]:
    """For attributes, cleanings and optional shifts, which most plants lack."""
    if bars is None:
        return []
    scheme, problem = theme.colours(), bars.evaluation.problem
    keys = [Key(value, colour) for value, colour in colour_keys(problem).items()]
    if any(line.cleaning for line in problem.lines):
        keys.append(Key("Cleaning", scheme.cleaning, Qt.BrushStyle.DiagCrossPattern))
        keys += [Key("Running time left", gauge_colour(), height=6)] if bars.captioned else []
    if any(shift.worked and not shift.forced for shift in bars.shifts):
        keys.append(Key("Extra shift", scheme.accent, height=6))
    if any(shift.forced and shift.worked for shift in bars.shifts):
        keys.append(Key("Forced on", scheme.text, height=6))
    if any(shift.forced and not shift.worked for shift in bars.shifts):
        keys.append(Key("Forced off", scheme.text, Qt.PenStyle.DashLine))
    if any(not (shift.worked or shift.forced) for shift in bars.shifts):
        keys.append(Key("Shift on offer: click to work it", scheme.accent, Qt.PenStyle.DashLine))
    return keys
