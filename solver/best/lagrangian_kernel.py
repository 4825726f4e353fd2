"""One evaluation of the Lagrangian relaxation: each lane alone earns what it can at the given prices.

A lane's nodes are its products and then its groups, each after its parts; the last holds everything. Entering a
node costs its weight, and no changeover costs less than the weights of the nodes it enters.
"""

from typing import NamedTuple

import numpy as np

from solver.best.compiled import Record, Records, entry, kernel
from solver.problem import Floats

# A lane pays `opening` for starting on a product, and gets `closing` back for ending on it.
NODE = np.dtype(
    [(name, "f8") for name in ["cost", "time", "opening", "closing", "pace", "unit_cost"]]
    + [("parent", "i8"), ("product", "i8")]
)
# `may_rest` where the lane starts with no setup, and so pays nothing if it makes nothing.
LANE = np.dtype(
    [(name, "i8") for name in ["line", "first_period", "end_period", "first_node", "slots", "nodes", "may_rest"]]
)
# For one node in one period. `gain` is what its parts earn once it is entered, and `onward` the most that can be
# earned by a walk that starts and ends in it. `best` and `second` are the values of opening in its two best parts.
# `again` is what a product could as well have earned in the period before: a setup that is carried over forgoes it.
# `value` is the best so far for closing the period on this product, coming from `source` and staying `within` a node.
VISIT = np.dtype(
    [(name, "f8") for name in ["weight", "gain", "again", "onward", "best", "second", "value"]]
    + [(name, "i8") for name in ["widest", "best_part", "best_slot", "second_slot", "source", "within", "chosen"]]
)
_OPENS, _CLOSES, _VISITED, _CARRIED = 1, 2, 4, 8


class Market(NamedTuple):
    lanes: Records
    nodes: Records
    demand: Floats
    """[product, period]"""
    holding_cost: Floats
    backlog_cost: Floats
    visits: Records
    """Working space, [period, node]."""


@entry
def earnings(market: Market, worth: Floats, time_price: Floats, served: Floats, used: Floats) -> float:
    """A unit earns its `worth`, [product, period], and line time costs `time_price`, [line, period].

    Adds to `served` how often each demand is met, and to `used` the line time taken.
    """
    total = 0.0
    for lane in market.lanes:
        nodes = market.nodes[lane.first_node : lane.first_node + lane.nodes]
        market_visits, prices = market.visits, time_price[lane.line]
        for period in range(lane.first_period, lane.end_period):
            for node in range(lane.nodes):
                visit = market_visits[period, node]
                visit.weight = nodes[node].cost + nodes[node].time * prices[period]
                visit.gain, visit.again, visit.best, visit.second, visit.chosen = 0.0, 0.0, -np.inf, -np.inf, 0
        _serve(market, lane, worth, prices, served, used[lane.line], False)
        for period in range(lane.first_period, lane.end_period):
            _best_walks(market_visits, nodes, lane, period)
        slot, most = 0, -np.inf
        for other in range(lane.slots):
            value = market_visits[lane.end_period - 1, other].value + nodes[other].closing
            if value > most:
                slot, most = other, value
        if lane.may_rest and most <= 0:
            continue
        total += most
        for period in range(lane.end_period - 1, lane.first_period - 1, -1):
            used[lane.line, period] += _choose(market_visits[period], nodes, slot)
            slot = market_visits[period, slot].source
            market_visits[period, slot].chosen |= _CARRIED
        _serve(market, lane, worth, prices, served, used[lane.line], True)
    return total


@kernel
def _serve(
    market: Market, lane: Record, worth: Floats, prices: Floats, served: Floats, used: Floats, chosen: bool
) -> None:
    """Adds up what each product would earn in each period or, once periods are `chosen`, what they then serve."""
    for slot in range(lane.slots):
        node = market.nodes[lane.first_node + slot]
        holding, late = market.holding_cost[node.product], market.backlog_cost[node.product]
        for due in range(market.demand.shape[1]):
            demand, margin = market.demand[node.product, due], worth[node.product, due] - node.unit_cost
            if demand <= 0 or margin <= 0:
                continue
            first, before = max(lane.first_period, due - int(min(margin / holding, 1e6))), 0.0
            for period in range(first, min(lane.end_period, due + 1 + int(min(margin / late, 1e6)))):
                waiting = holding * (due - period) if period <= due else late * (period - due)
                profit, visit = max(margin - waiting - prices[period] * node.pace, 0.0), market.visits[period, slot]
                if not chosen:
                    visit.gain += profit * demand
                    visit.again += min(profit, before) * demand
                elif before > 0 and visit.chosen & _CARRIED:
                    if profit > before:
                        used[period - 1] -= demand * node.pace
                        used[period] += demand * node.pace
                elif profit > 0 and visit.chosen & _VISITED:
                    served[node.product, due] += 1
                    used[period] += demand * node.pace
                before = profit


@kernel
def _best_walks(table: Records, nodes: Records, lane: Record, period: int) -> None:
    visits, root = table[period], lane.nodes - 1
    for node in range(root):
        visit, parent = visits[node], visits[nodes[node].parent]
        if node < lane.slots:
            carried = period > lane.first_period
            visit.best = table[period - 1, node].value - visit.again if carried else -nodes[node].opening
            visit.best_slot = node
        parent.gain += max(visit.gain - visit.weight, 0.0)
        value = visit.best + min(visit.gain, visit.weight)  # the node that the line opens in is entered free
        if value > parent.best:
            parent.second, parent.second_slot = parent.best, parent.best_slot
            parent.best, parent.best_slot, parent.best_part = value, visit.best_slot, node
        elif value > parent.second:
            parent.second, parent.second_slot = value, visit.best_slot
    visits[root].onward, visits[root].widest = visits[root].gain, root
    for node in range(root - 1, -1, -1):
        visit, parent = visits[node], visits[nodes[node].parent]
        leaving = min(visit.gain, visit.weight) - visit.weight + parent.onward  # to leave and return, enter again
        visit.onward, visit.widest = max(visit.gain, leaving), node if visit.gain >= leaving else parent.widest
    for slot in range(lane.slots):
        visit, node, loss = visits[slot], slot, 0.0
        visit.value, visit.source, visit.within = visit.best + visit.onward, slot, visit.widest
        while node != root:
            loss += max(visits[node].weight - visits[node].gain, 0.0)
            parent = visits[nodes[node].parent]
            own_part = parent.best_part == node
            value = (parent.second if own_part else parent.best) + parent.onward - loss
            if value > visit.value:
                visit.value, visit.within = value, parent.widest
                visit.source = parent.second_slot if own_part else parent.best_slot
            node = nodes[node].parent


@kernel
def _choose(visits: Records, nodes: Records, closing: int) -> float:
    """Marks the nodes of the best walk that closes on that slot; returns its changeover time."""
    within, time = visits[closing].within, 0.0
    for node, mark in ((visits[closing].source, _OPENS), (closing + 0, _CLOSES)):
        while node != within:
            visits[node].chosen |= mark
            node = nodes[node].parent
    visits[within].chosen |= _VISITED
    for node in range(within - 1, -1, -1):
        visit = visits[node]
        if visits[nodes[node].parent].chosen & _VISITED and (visit.chosen or visit.gain > visit.weight):
            time += 0.0 if visit.chosen == _OPENS else nodes[node].time
            visit.chosen |= _VISITED
    return time
