"""The stages of a plant: lines that make what other lines use come first."""

from solver import Problem


def line_stages(problem: Problem) -> list[int]:
    """By line, from 0 with no gaps. A line is at the stage of its most finished product."""
    made = problem.made_products
    depth = [0] * len(problem.products)
    for component in reversed(problem.component_order):
        for parent, _ in problem.parents[component]:
            depth[parent] = max(depth[parent], depth[component] + (component in made))
    stages = [max((depth[product] for product in line.rates), default=0) for line in problem.lines]
    return [sorted(set(stages)).index(stage) for stage in stages]


def lines_by_stage(problem: Problem) -> list[int]:
    return sorted(range(len(problem.lines)), key=line_stages(problem).__getitem__)
