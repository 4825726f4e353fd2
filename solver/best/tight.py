"""The tight model: cells joined along each lane, feeding the stock rows. It gives both bounds and window plans."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from solver.best.lanes import Lane, runs_by_line
from solver.best.tight_cell import Arc, Border, Cell, Choices
from solver.changeovers import openings
from solver.evaluation import Evaluation
from solver.linear import Model
from solver.locks import Locks
from solver.plan import Lot, Run, Runs, quantities_made
from solver.problem import Floats, Problem
from solver.quantities import ready_period
from solver.stock_model import StockModel
from solver.tolerances import LP_NOISE, ROUNDING, TINY

Walk = tuple[int, ...]
LaneChoices = Mapping[Lane, Sequence[Choices]]


class TightModel:
    """Lanes that have no choices stay as they are in `around`."""

    def __init__(
        self,
        problem: Problem,
        lanes: Sequence[Lane],
        choices: LaneChoices,
        locks: Locks,
        *,
        exact: bool,
        may_be_short: bool,
        around: Evaluation | None = None,
    ) -> None:
        self.problem, self.lanes, self.locks, self.around = problem, lanes, locks, around
        self.model = Model()
        self.stock = StockModel(self.model, problem)
        self.cells = {lane: self._add_lane(lane, lane_choices, exact) for lane, lane_choices in choices.items()}
        self.products = list(range(len(problem.products)))
        if around is not None and len(choices) < len(lanes):
            self._leave_out_other_lanes(around)
        self._keep_locked_rows()
        self.stock.close(self.products, may_be_short=may_be_short, exact=exact)

    def _add_lane(self, lane: Lane, choices: Sequence[Choices], exact: bool) -> list[Cell]:
        model = self.model
        border = Border({lane.first_slot: model.variable(1, 1)}, under_way=model.variable(1, 1))
        cells = []
        for period, own, following in zip(lane.periods, choices, [*choices[1:], None], strict=True):
            if own.walk is not None:
                slots = {own.walk[-1]}
            elif following is not None and following.walk is not None:
                slots = {following.walk[0]}
            else:
                slots = {*border.setup, *(target for _, target in own.arcs)}
            after = Border({slot: model.variable(0, 1, integer=len(slots) > 1) for slot in sorted(slots)})
            cells.append(Cell(self.stock, lane, period, own, (border, after), exact))
            border = after
        return cells

    def _leave_out_other_lanes(self, around: Evaluation) -> None:
        self.products = sorted({product for product, _ in self.stock.supply})
        inside = [lane.own_runs(around.plan.runs) for lane in self.cells]
        made_inside = quantities_made(self.problem, runs_by_line(self.problem, list(self.cells), inside))
        self.stock.made_elsewhere = around.made - made_inside
        self.stock.storage_room -= np.delete(around.stock, self.products, axis=0).sum(axis=0)

    def _keep_locked_rows(self) -> None:
        for lane, cells in self.cells.items():
            kept: dict[tuple[int, int], list[Lot]] = defaultdict(list)
            for product, lot in self.locks.rows[lane.index]:
                kept[product, lot.period].append(lot)
            for cell in cells:
                frozen = cell.period < self.locks.frozen_periods
                for slot, made in cell.made.items():
                    lots = kept.get((lane.products[slot], cell.period), [])
                    quantity = sum(lot.quantity for lot in lots)
                    if frozen:
                        self.model.equal([(made, 1)], quantity)
                    elif quantity > 0:
                        cell.keep_rows(slot, quantity)
                if frozen and cell.early_work is not None:
                    rows = (lot for _, lot in self.locks.rows[lane.index] if lot.period == cell.period)
                    self.model.upper[cell.early_work] = [0.0, *(lot.setup_time for lot in rows)][-1]

    def connected(self) -> Model:
        """A copy that rules out detached loops of changeovers. The LP is quicker without that, and hardly weaker."""
        model = self.model.copy()
        for cells in self.cells.values():
            for cell in cells:
                cell.connect(model)
        return model

    def hint(self, walks: Mapping[Lane, Sequence[Walk]]) -> dict[int, float]:
        """The changeovers of a known plan, for the solver to complete."""
        hint: dict[int, float] = {}
        for lane, cells in self.cells.items():
            for cell, walk in zip(cells, walks[lane], strict=True):
                counts = Counter(pairwise(walk))
                hint |= {variable: counts[arc] for arc, variable in cell.arcs.items()}
                hint |= {variable: slot == walk[-1] for slot, variable in cell.after.setup.items()}
        return hint

    def sequence(self, values: Floats) -> Runs | None:
        """The runs of a solution, with the periods they work in; their quantities are for the LP to set."""
        lane_runs = []
        for lane in self.lanes:
            if lane in self.cells:
                lane_runs.append(_lane_runs(lane, self.cells[lane], values))
            else:
                lane_runs.append(lane.own_runs(self.around.plan.runs) if self.around else [])
        return self.locks.impose(runs_by_line(self.problem, self.lanes, lane_runs))


def walks_of(lane: Lane, runs: Runs) -> list[Walk]:
    """By period: the setup at its start, then each run whose changeover is completed in it."""
    started: dict[int, list[int]] = defaultdict(list)
    for run, opening in zip(runs[lane.index], openings(lane.line, runs[lane.index]), strict=True):
        if not opening.under_way and run.lots[0].period in lane.periods:
            started[ready_period(run)].append(lane.slot[run.product])
    walks, setup = [], lane.first_slot
    for period in lane.periods:
        walks.append((setup, *started[period]))
        setup = walks[-1][-1]
    return walks


def fixed_choices(walk: Walk) -> Choices:
    return Choices(Counter(pairwise(walk)), walk)


def all_choices(problem: Problem, lane: Lane, locks: Locks) -> list[Choices]:
    """Leaves out nothing that an optimal plan could need, so that the model's bound holds for the whole problem."""
    times = np.vstack(
        [lane.setup_time, lane.origin_time if lane.first_slot == lane.origin else lane.origin_time + np.inf]
    )
    arcs = [(source, target) for source, target in np.argwhere(np.isfinite(times)).tolist()]
    frozen = _frozen_walks(lane, locks)
    choices = [fixed_choices(walk) for walk in frozen]
    for period in lane.periods[len(frozen) :]:
        most = _most_starts(problem, lane, period, times, len(locks.rows[lane.index]))
        fits = times + lane.min_lot * lane.pace <= lane.line.capacity[period] * (1 + ROUNDING)
        usable = [arc for arc in arcs if most[arc[1]] and (fits[arc] or not problem.strict_periods)]
        choices.append(Choices(Counter({arc: most[arc[1]] for arc in usable})))
    return choices


def _frozen_walks(lane: Lane, locks: Locks) -> list[Walk]:
    count = len(range(lane.periods.start, min(lane.periods.stop, locks.frozen_periods)))
    return walks_of(lane, locks.start)[:count] if count else []


def _most_starts(problem: Problem, lane: Lane, period: int, times: Floats, kept_rows: int) -> list[int]:
    """By slot, how often an optimal plan may need to start the product in one period."""
    capacity, count = lane.line.capacity[period], len(lane.products)
    # Between two runs of a product lies a run that cannot be left out: the only one of its product, or a locked
    # one, or one that a max lot calls for. Else the loop could go, and its quantities join other runs.
    reasons = (
        count
        + kept_rows
        + sum(2 + 2 * capacity / (r.time_per_unit * r.max_lot) for r in lane.rates if r.max_lot < math.inf)
    )
    if lane.line.idle_cost > 0:  # a changeover may then pay for itself by using time
        reasons += capacity / times[times > 0].min(initial=math.inf)
    shortest = times.min(axis=0) + lane.min_lot * lane.pace
    partial = 0 if problem.strict_periods else 2
    with np.errstate(divide="ignore", invalid="ignore"):
        room = np.where(shortest > 0, np.floor(capacity / shortest * (1 + ROUNDING)) + partial, np.inf)
    return [int(most) for most in np.minimum(room, min(reasons + 2, lane.line.max_lots or math.inf))]


def _lane_runs(lane: Lane, cells: Sequence[Cell], values: Floats) -> list[Run]:
    runs: list[tuple[int, list[Lot]]] = [(lane.first_slot, [])]
    early: list[Lot] = []
    for cell in cells:
        walk = cell.choices.walk or _walk(cell, runs[-1][0], values)
        carried = walk[0]
        quiet = carried in cell.quiet and values[cell.quiet[carried]] > 0.5
        if carried in cell.made and values[cell.made[carried]] > ROUNDING and not (quiet and carried in walk[1:]):
            runs[-1][1].append(Lot(cell.period, 0.0, 1.0))
        for slot in walk[1:]:
            runs.append((slot, [*early, Lot(cell.period, 1.0, 1.0)]))
            early = []
        if cell.early_work is not None and values[cell.early_work] > LP_NOISE * cell.capacity + TINY:
            early.append(Lot(cell.period, 1.0, 0.0))
    if not runs[0][1] and runs[1:] and runs[1][0] == lane.first_slot:
        runs[0][1].append(Lot(runs[1][1][0].period, 0.0, 0.0))
    return [Run(lane.products[slot], tuple(lots)) for slot, lots in runs if lots]


def _walk(cell: Cell, setup: int, values: Floats) -> Walk:
    """Hierholzer's method: the changeovers of a cell, in an order that joins them up."""
    left: Counter[Arc] = Counter({arc: round(values[variable]) for arc, variable in cell.arcs.items()})
    begun = [arc for arc, variable in cell.first.items() if values[variable] > 0.5]
    left.subtract(begun)
    targets: dict[int, list[int]] = defaultdict(list)
    for source, target in left.elements():
        targets[source].append(target)
    path, walk = [begun[0][1] if begun else setup], []
    while path:
        if targets[path[-1]]:
            path.append(targets[path[-1]].pop())
        else:
            walk.append(path.pop())
    return (*[setup] * len(begun), *reversed(walk))
