"""The named arrays that the kernels work on.

In the annealer, a machine is a linked list of segments on the line's own time axis, which adds up its capacity. A
segment makes one quantity without a pause. It ends at its `due` time, or sooner if the next segment is in the way, so
idle time falls where it is of most use. A segment that follows one of the same product continues its run,
unless runs are steady or a cleaning parts them.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem import Floats

Records = NDArray[Any]
"""An array with named fields."""
Record = Any
"""One element of such an array."""


def _record(floats: str = "", integers: str = "", flags: str = "", bits: str = "") -> np.dtype[Any]:
    kinds = (("f8", floats), ("i4", integers), ("?", flags), ("u8", bits))
    return np.dtype([(name, kind) for kind, names in kinds for name in names.split()], align=True)


# `when` is the end in periods, to compare across lines. `making_period` is where production starts.
# A segment with a `lock_period` keeps its quantity and stays there; if `tied`, it must continue the one before.
# `source` is the rate that it changes over from. `paused` is how long its run has idled just before it.
# `begin_by` is when its changeover must have begun. `saved` says that the journal has its earlier state.
# `lead` is how much earlier a steady run really is. If `pinned`, it has locked rows in several periods and cannot move.
# `running` is the production time since the last cleaning, as it ends. If it is `cleaned`, its changeover is one; if it
# `wants_cleaning`, that is made long enough.
SEGMENT = _record(
    "quantity when due start setup end cost lot_so_far begin_by paused lead running",
    "previous next machine rate source product first_period making_period last_period lock_period",
    "alive saved opens_run under_way tied shares_row pinned cleaned wants_cleaning",
)
# `row` is where the changeovers from this product start in `State.changeovers`; `slot` is its column.
RATE = _record(
    "pace min_lot least_lot max_lot greatest_lot multiple unit_cost",
    "row slot product machine first_booking end_booking",
)
CHANGEOVER = _record("time cost effort")
# `head` and `tail` are segments that only mark the ends. `first_edited` and `last_edited` belong to the current move.
# `first_open` is the line's first period with capacity. The running time goes on in the machine of `next_head`.
MACHINE = _record(
    "idle_cost tolerance growth clean_every cleaning_time cleaning_cost",
    "line head tail first_period last_period first_rate rate_count max_lots first_edited last_edited first_open "
    "next_head",
    "counts_rows steady",
)
# `edge` is where the period starts on the line's axis. `nearby` is a segment that was last seen in it.
LINE_PERIOD = _record("edge", "rows nearby")
# A product owns `room` segments from `first_segment` on, of which none beyond the first `used` is alive.
# A component that is also bought or `sold` has the `profile` that its purchases and backlog add to.
PRODUCT = _record(
    "opening excess_price slack change_price",
    "first_segment used room first_option option_count first_changed last_changed first_part end_part profile",
    "sold",
)
# What is owed beyond `owed_limit` is bought or lost at `fill_price`; `filled` adds that up over the periods.
# A component's `demand` includes its use. `promised` is what a calm re-plan would rather go on making.
STOCK = _record(
    "demand made change use_change level cost holding_price limit target safety_price backlog_price "
    "owed_limit fill_price demand_so_far filled promised"
)
STORE = _record("room stored change", "first_tick")
# `clash_cost` is the profiles' part of `cost`. If it `follows`, a move may take the components along.
# If the move `ripples`, the cleanings that it reaches are put off for as long as they can be.
# `short_row_price` is for a row of less than a `few_minutes`, and `again_price` for a product that follows itself.
# Moves begin no later than `last_period`.
SEARCH = _record(
    "cost clash_cost storage_price changeover_price short_row_price few_minutes again_price",
    "journal_length slide_count touched_machines touched_products touched_profiles near_periods last_period",
    "strict timed follows holds_tools cleans ripples loading",
    "random",
)
SLIDE = _record("start end", "segment")
MOVE = _record("tries gain")
PART = _record("quantity", "component")
# Where lines depend on each other, the horizon is cut into short ticks. A profile is a crew's load in each, or a
# component's level; what is above its `limit` is priced. A level counts downwards, so that its limit is 0.
PROFILE = _record("limit price", "first_changed last_changed", "adds_up")
TICK = _record("level change")
# What a rate does to a profile while `changing` over, `making` and `pausing`. `axis` is a row of `tick_edges`.
BOOKING = _record("changing making pausing", "profile axis")


class State(NamedTuple):
    search: Records
    """One record."""
    segments: Records
    machines: Records
    rates: Records
    changeovers: Records
    line_periods: Records
    """[line, period], with one more period for the end of the horizon."""
    products: Records
    options: NDArray[np.int32]
    """Each product's rates, one per machine that makes it."""
    stock: Records
    """[product, period]"""
    store: Records
    """By period."""
    journal: Records
    """The segments that the current move changed, as they were."""
    slides: Records
    """The segments that it only slid within their period, with their times as they were."""
    touched: NDArray[np.int32]
    """Rows JOURNAL, MACHINES, PRODUCTS and PROFILES: the numbers of what the current move changed."""
    movable: NDArray[np.int32]
    """The rates that a move may begin with."""
    promised_source: NDArray[np.int32]
    """[rate, near period]: the rate that a calm re-plan would rather change over from."""
    parts: Records
    bookings: Records
    profiles: Records
    ticks: Records
    """[profile, tick]"""
    tick_edges: Floats
    """[axis, tick]: where the tick starts on a line's own axis, or on that axis less a wait."""
    tick_weights: Floats


JOURNAL, MACHINES, PRODUCTS, PROFILES = range(4)
NONE = -1
# Where a machine finds the time that a move takes, and what it does with time that a move frees.
EARLIER, LATER, NEIGHBOUR = range(3)
WAYS = 3


class Move(IntEnum):
    REORDER = 0
    SWAP = 1
    SHIFT = 2
    CARRY = 3
    COPY = 4
    DROP = 5
    ADD = 6
    SPLIT = 7
    HAND_OVER = 8
    CHANGE_SIZE = 9
    RETIME = 10
    CLEAN = 11


# The Lagrangian relaxation's records follow.
# A machine pays `opening` for starting on a product, and gets `closing` back for ending on it.
NODE = _record("cost time opening closing pace unit_cost", "parent product")
# `may_rest` where the machine starts with no setup, and so pays nothing if it makes nothing.
SUBPROBLEM = _record(integers="line first_period end_period first_node slots nodes may_rest")
# What a unit costs that is held, or late, from the horizon's start to the period's.
WAITING = _record("held late")
# For one node in one period. `gain` is what its parts earn once it is entered, and `onward` the most that can be
# earned by a walk that starts and ends in it. `best` and `second` are the values of opening in its two best parts.
# `again` is what a product could as well have earned in the period before: a setup that is carried over forgoes it.
# `value` is the best so far for closing the period on this product, coming from `source` and staying `within` a node.
VISIT = _record(
    "weight gain again onward best second value", "widest best_part best_slot second_slot source within chosen"
)


class Subproblems(NamedTuple):
    machines: Records
    nodes: Records
    demand: Floats
    """[product, period]"""
    waiting: Records
    """[product, period]"""
    visits: Records
    """Working space, [period, node]."""


# The setup search's records follow. Its flow is line time, and `kept_` fields hold what a move may have to restore.
ARC = _record("cost lower upper flow kept_lower kept_upper kept_flow", "tail head", "saved")
# `excess` is what flows in and not out. `via` is the link by which the search for a path came.
JUNCTION = _record("potential kept_potential excess distance", "first_link end_link via", "saved reached settled")
# A link leads along an arc or, if not `forward`, back against it.
LINK = _record(integers="arc to", flags="forward")
# `slack` is the amount of flow that counts as none, and `tie` likewise for a cost.
FLOW_SEARCH = _record("cost slack tie", "saved_arcs saved_junctions max_lots climbs", "strict", bits="random")
OPENING, EARLY, COUNT, BETWEEN = range(4)


class Setups(NamedTuple):
    """One machine's changeovers, and the cheapest flow of its time to demand that they allow."""

    search: Records
    """One record."""
    walks: NDArray[np.int32]
    """[period, column]: the slot that it opens on; 1 if its first new run may begin in the period before, so that
    the opening one makes nothing; how many slots come between the opening one and the next period's; and those."""
    kept_walks: NDArray[np.int32]
    changeovers: Records
    """[source slot or origin, target likewise]"""
    capacity: Floats
    walk_cost: Floats
    """[now or kept, period]"""
    lot_time: Floats
    """[least, most or working space, slot]"""
    arcs: Records
    """By period and slot what is made; by period the time that is used, and that is used early; then the rest."""
    junctions: Records
    links: Records
    lists: NDArray[np.int32]
    """Working space."""


Singles = NDArray[np.float32]


class Rows(NamedTuple):
    """Of an LP, shortest first: `lower` <= the sum of `values` times their `variables` <= `upper`."""

    starts: NDArray[np.uint32]
    variables: NDArray[np.uint32]
    values: NDArray[Any]
    lower: NDArray[Any]
    upper: NDArray[Any]


class Iterates(NamedTuple):
    """Of an LP's variables, or of the prices on its rows."""

    point: Singles
    anchor: Singles
    """Where the last restart was."""
    latest: Singles
    """The last plain step, which unlike `point` keeps its bounds."""
    weight: Singles
    """How far each has lately moved."""
    step: Singles


class Saddle(NamedTuple):
    """An LP as the primal-dual method sees it."""

    rows: Rows
    cost: Singles
    upper: Singles
    values: Iterates
    prices: Iterates
    reflected: Singles
    reduced_cost: Singles


PIECE = _record("quantity due begin_by", "rate lock_period", "tied pinned wants_cleaning")


def _like(dtype: Any, dimensions: int = 1) -> Any:
    return np.zeros((0,) * dimensions, dtype)


_TABLE = _like("f8", 2)
_STATE = State(
    *(_like(SEARCH), _like(SEGMENT), _like(MACHINE), _like(RATE), _like(CHANGEOVER)),
    *(_like(LINE_PERIOD, 2), _like(PRODUCT), _like("i4"), _like(STOCK, 2)),
    *(_like(STORE), _like(SEGMENT), _like(SLIDE), _like("i4", 2), _like("i4"), _like("i4", 2)),
    *(_like(PART), _like(BOOKING), _like(PROFILE), _like(TICK, 2), _TABLE, _like("f8")),
)
_INDICES, _SINGLES, _DOUBLES = _like("u4"), _like("f4"), _like("f8")
_ITERATES = Iterates(*[_SINGLES] * 5)
_SADDLE = Saddle(Rows(*[_INDICES] * 2, *[_SINGLES] * 3), *[_SINGLES] * 2, *[_ITERATES] * 2, *[_SINGLES] * 2)
_SETUPS = Setups(
    *(_like(FLOW_SEARCH), _like("i4", 2), _like("i4", 2), _like(CHANGEOVER, 2), _DOUBLES, _TABLE, _TABLE),
    *(_like(ARC), _like(JUNCTION), _like(LINK), _like("i4", 2)),
)
ENTRIES: dict[str, tuple[Any, ...]] = {
    "recost": (_STATE,),
    "load": (_STATE, _like(PIECE)),
    "anneal": (_STATE, _like(MOVE), _like("i8"), 0.0, 0),
    "earnings": (
        Subproblems(_like(SUBPROBLEM), _like(NODE), _TABLE, _like(WAITING, 2), _like(VISIT, 2)),
        *[_TABLE] * 4,
    ),
    "load_setups": (_SETUPS,),
    "anneal_setups": (_SETUPS, 0.0, 0),
    "primal_dual_steps": (_SADDLE, 0.0, 0),
    "mend_prices": (Rows(*[_INDICES] * 2, *[_DOUBLES] * 3), *[_DOUBLES] * 3, 0),
}
"""The kernels that Python calls, each with a sample of its arguments."""
