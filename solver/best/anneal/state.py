"""The annealer's named arrays.

A lane is a linked list of segments on the line's own time axis, which adds up its capacity. A segment makes one
quantity without a pause. It ends at its `due` time, or sooner if the next segment is in the way, so idle time
falls where it is of most use. A segment that follows one of the same product continues its run.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.best.compiled import Records


def _record(floats: str = "", integers: str = "", flags: str = "", bits: str = "") -> np.dtype[Any]:
    kinds = (("f8", floats), ("i4", integers), ("?", flags), ("u8", bits))
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)


# `when` is the end in periods, to compare across lines. `making_period` is where production starts.
# A segment with a `lock_period` keeps its quantity and stays there; if `tied`, it must continue the one before.
# `begin_by` is when its changeover must have begun. `saved` says that the journal has its earlier state.
SEGMENT = _record(
    "quantity when due start setup end cost lot_so_far begin_by",
    "previous next lane rate product first_period making_period last_period lock_period",
    "alive saved opens_run under_way tied shares_row",
)
# `row` is where the changeovers from this product start in `State.changeovers`; `slot` is its column.
RATE = _record("pace min_lot least_lot max_lot greatest_lot multiple unit_cost", "row slot product lane")
CHANGEOVER = _record("time cost effort")
# `head` and `tail` are segments that only mark the ends. `first_edited` and `last_edited` belong to the current move.
LANE = _record(
    "idle_cost tolerance growth",
    "line head tail first_period last_period first_rate rate_count max_lots first_edited last_edited",
    "counts_rows",
)
# `edge` is where the period starts on the line's axis. `nearby` is a segment that was last seen in it.
LINE_PERIOD = _record("edge", "rows nearby")
# A product owns `room` segments from `first_segment` on, of which none beyond the first `used` is alive.
PRODUCT = _record(
    "opening holding_cost backlog_cost safety_stock safety_cost excess_price slack",
    "first_segment used room first_option option_count first_changed last_changed",
)
# What is owed beyond `owed_limit` is bought or lost at `fill_price`; `filled` adds that up over the periods.
STOCK = _record("demand made change level cost owed_limit fill_price limit demand_so_far filled")
STORE = _record("room stored change")
SEARCH = _record(
    "cost storage_price",
    "journal_length slide_count touched_lanes touched_products",
    "strict",
    "random",
)
SLIDE = _record("start end", "segment")
MOVE = _record("tries gain")


class State(NamedTuple):
    search: Records
    """One record."""
    segments: Records
    lanes: Records
    rates: Records
    changeovers: Records
    line_periods: Records
    """[line, period], with one more period for the end of the horizon."""
    products: Records
    options: NDArray[np.int32]
    """Each product's rates, one per lane that makes it."""
    stock: Records
    """[product, period]"""
    store: Records
    """By period."""
    journal: Records
    """The segments that the current move changed, as they were."""
    slides: Records
    """The segments that it only slid within their period, with their times as they were."""
    touched: NDArray[np.int32]
    """Rows JOURNAL, LANES and PRODUCTS: the numbers of what the current move changed."""


JOURNAL, LANES, PRODUCTS = range(3)
NONE = -1
