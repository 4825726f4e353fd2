"""Every rule of a plan. The evaluator and the models call them from `RULES`, and from nowhere else."""

from collections.abc import Sequence
from itertools import cycle

from solver.model.stock import StockModel
from solver.problem import Problem
from solver.rules.cleanings import Cleanings
from solver.rules.floor import CalmReplan, Priority, Receipts, WholeUnits
from solver.rules.line_time import Capacity, IdleCost, MaxLots
from solver.rules.lot_sizes import LotMultiple, MaxLot, MinLot
from solver.rules.optional_shifts import OptionalShifts
from solver.rules.rule import Method, Rule
from solver.rules.sequence import Restart, RunSequence, StrictPeriods
from solver.rules.stages_and_crews import Components, CrewsAndTools, Starts
from solver.rules.steady_runs import SteadyRuns
from solver.rules.stock_levels import PeriodWeights, PurchaseLots, SafetyStock, StockBalance, StockLimit, StorageLimit

# A rule's rows may use the variables of those before it.
RULES: tuple[Rule, ...] = (
    *(MinLot(), MaxLot(), LotMultiple(), RunSequence(), StrictPeriods(), Restart()),
    *(SteadyRuns(), Cleanings(), OptionalShifts(), Capacity(), IdleCost(), MaxLots()),
    *(StockBalance(), StockLimit(), StorageLimit(), SafetyStock(), PurchaseLots(), PeriodWeights()),
    *(Priority(), Receipts(), WholeUnits(), CalmReplan()),
    *(Starts(), Components(), CrewsAndTools()),
)
COST_NAMES = {
    "setup": "Changeovers",
    "holding": "Holding stock",
    "external": "Bought in",
    "backlog": "Late delivery",
    "production": "Production",
    "safety": "Below safety stock",
    "idle": "Idle time",
    "shifts": "Extra shifts",
}
"""By kind, as the JSON has it, in the order in which they are shown."""


def overriding(method: str) -> tuple[Rule, ...]:
    """The rules that have something to do in that method, for the loops that run once for each run."""
    return tuple(rule for rule in RULES if method in vars(type(rule)))


def close_stock(stock: StockModel, products: Sequence[int], *, may_be_short: bool, exact: bool) -> None:
    """Adds the stock rows of those products, once the lines have registered what they make."""
    for product in products:
        stock.balance(product, may_be_short)
    for rule in RULES:
        rule.stock_rows(stock, products, exact)


def refuses(method: Method, problem: Problem) -> list[str]:
    """The rules in use that the method cannot take, each with who uses it."""
    refused = []
    for rule in (rule for rule in RULES if method not in rule.honoured_by | rule.relaxed_by):
        fields = dict.fromkeys(field for _, field in rule.fields)
        names = rule.name.split(" or ") if len(fields) > 1 else [rule.name]
        for field, name in zip(fields, cycle(names)):
            if users := rule.users(problem, field):
                refused.append(f"{name} (set for {users[0]}{f' and {len(users) - 1} more' if users[1:] else ''})")
    return refused
