"""Sections 4.2 and 4.3: the eight scenarios and the two stress tests."""

from statistics import mean

from benchmarks.markdown import percent, table
from benchmarks.thesis.comparison import COLUMNS, Comparison, compare
from benchmarks.thesis.page import benchmarked
from benchmarks.thesis.plants import workbook

_TABLE_5_1 = {"scn1": 40, "scn2": 36, "scn3": 43, "scn4": 15, "scn5": 5, "scn6": 0, "scn7": 69, "scn8": 72}
"""The thesis's improvement of GLSP-TE over GLSP, in per cent."""
_WORKBOOKS = (*_TABLE_5_1, "stress6", "stress8")


def scenarios(seconds: float) -> str:
    problems, best = list(map(workbook, _WORKBOOKS)), list(map(benchmarked, _WORKBOOKS))
    compared = dict(zip(_WORKBOOKS, compare(problems, seconds, None, best), strict=True))
    savings = ("Workbook", "Thesis, Table 5-1", "`two-phase`", "Mean over K*", "`best`", "Best K*", "Failed K*")
    return f"""### Scenarios and stress tests

Costs after {seconds:g} s. `glsp` uses one core and `two-phase` uses all.
The figures of `best` are those of [Benchmarks](benchmarks.md).

{table(("Workbook", *COLUMNS), ([name, *each.cells()] for name, each in compared.items()))}

The saving against `glsp`; a negative one is a loss. The thesis compares the mean over its K* values, after up to two
hours for each, on data that its appendix gives only in part.

{table(savings, ([name, *_savings(name, each)] for name, each in compared.items()))}"""


def _savings(name: str, compared: Comparison) -> list[str]:
    def saving(cost: float | None) -> str:
        return percent(1 - cost / compared.glsp.cost if cost is not None and compared.glsp.cost else None, 0)

    trials = compared.two_phase.trials
    costs = {trial.batch_time: trial.cost for trial in trials if trial.cost is not None}
    return [
        f"{_TABLE_5_1[name]} %" if name in _TABLE_5_1 else "–",
        saving(compared.two_phase.cost),
        saving(mean(costs.values()) if costs else None),
        saving(compared.best.cost),
        f"{min(costs, key=costs.__getitem__):.0f}" if costs else "–",
        f"{len(trials) - len(costs)} of {len(trials)}",
    ]
