"""One evaluation of the Lagrangian relaxation: each machine alone earns what it can at the given prices.

A machine's nodes are its products and then its groups, each after its parts; the last holds everything. Entering a
node costs its weight, and no changeover costs less than the weights of the nodes it enters.
"""

import numpy as np

from solver.best.native.kernels.decorators import kernel
from solver.best.native.records import Record, Records, Subproblems
from solver.problem import Floats

_OPENS, _CLOSES, _VISITED, _CARRIED = 1, 2, 4, 8


@kernel
def earnings(subproblems: Subproblems, worth: Floats, time_price: Floats, served: Floats, used: Floats) -> float:
    """A unit earns its `worth`, [product, period], and line time costs `time_price`, [line, period].

    Adds to `served` how often each demand is met, and to `used` the line time taken.
    """
    total = 0.0
    for machine in subproblems.machines:
        nodes = subproblems.nodes[machine.first_node : machine.first_node + machine.nodes]
        visits, prices = subproblems.visits, time_price[machine.line]
        for period in range(machine.first_period, machine.end_period):
            for node in range(machine.nodes):
                visit = visits[period, node]
                visit.weight = nodes[node].cost + nodes[node].time * prices[period]
                visit.gain, visit.again, visit.best, visit.second, visit.chosen = 0.0, 0.0, -np.inf, -np.inf, 0
        _serve(subproblems, machine, worth, prices, served, used[machine.line], False)
        for period in range(machine.first_period, machine.end_period):
            _best_walks(visits, nodes, machine, period)
        slot, most = 0, -np.inf
        for other in range(machine.slots):
            value = visits[machine.end_period - 1, other].value + nodes[other].closing
            if value > most:
                slot, most = other, value
        if machine.may_rest and most <= 0:
            continue
        total += most
        for period in range(machine.end_period - 1, machine.first_period - 1, -1):
            used[machine.line, period] += _choose(visits[period], nodes, slot)
            slot = visits[period, slot].source
            visits[period, slot].chosen |= _CARRIED
        _serve(subproblems, machine, worth, prices, served, used[machine.line], True)
    return total


@kernel
def _serve(
    subproblems: Subproblems, machine: Record, worth: Floats, prices: Floats, served: Floats, used: Floats, chosen: bool
) -> None:
    """Adds up what each product would earn in each period or, once periods are `chosen`, what they then serve."""
    for slot in range(machine.slots):
        node = subproblems.nodes[machine.first_node + slot]
        waits = subproblems.waiting[node.product]
        for due in range(subproblems.demand.shape[1]):
            demand, margin = subproblems.demand[node.product, due], worth[node.product, due] - node.unit_cost
            if demand <= 0 or margin <= 0:
                continue
            first, before = min(due, machine.end_period), 0.0
            while first > machine.first_period and waits[due].held - waits[first - 1].held < margin:
                first -= 1
            for period in range(max(first, machine.first_period), machine.end_period):
                waiting = max(waits[due].held - waits[period].held, waits[period].late - waits[due].late)
                if period > due and waiting >= margin:
                    break
                profit = max(margin - waiting - prices[period] * node.pace, 0.0)
                visit = subproblems.visits[period, slot]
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
def _best_walks(table: Records, nodes: Records, machine: Record, period: int) -> None:
    visits, root = table[period], machine.nodes - 1
    for node in range(root):
        visit, parent = visits[node], visits[nodes[node].parent]
        if node < machine.slots:
            carried = period > machine.first_period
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
    for slot in range(machine.slots):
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
    for node, mark in ((visits[closing].source + 0, _OPENS), (closing + 0, _CLOSES)):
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
