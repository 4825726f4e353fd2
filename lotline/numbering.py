"""Keeps runs' IDs apart across the scenarios of one piece of work, and across what was undone."""

from collections.abc import Sequence
from dataclasses import replace

from io_excel.saved.work import Scenario
from solver import Evaluation, Plan
from solver.plan import RunIds
from solver.reporting.run_ids import identified, kept_ids, with_ids, with_record


def last_id(scenarios: Sequence[Scenario], last: int) -> int:
    return max([last, *(scenario.plan.ids.last for scenario in scenarios if scenario.plan)])


def as_opened(scenario: Scenario, last: int) -> Scenario:
    """In a file from before IDs, `last` is 0, so each scenario's runs get the numbers that they showed."""
    return _with_evaluation(scenario, _identified(scenario.evaluation, last)) if scenario.evaluation else scenario


def as_changed(scenario: Scenario, earlier: Sequence[Scenario], current: Scenario | None, last: int) -> Scenario:
    """A scenario that is about to join the work, which has had the numbers up to `last`."""
    evaluation = scenario.evaluation
    if evaluation is None or any(evaluation is each.evaluation for each in earlier):
        return scenario
    source = next((each for each in earlier if each.name == scenario.name), current)
    known = source.plan.ids if source and source.plan else RunIds()
    if not evaluation.plan.ids.runs and known.runs:
        evaluation = with_record(evaluation, known._replace(last=max(known.last, evaluation.plan.ids.last)))
    kept = kept_ids(evaluation)
    if any(isinstance(own, int) and known.last < own <= last for own in kept.values()):
        # A solve numbers on from its own start, and knows neither the other scenarios nor what was undone.
        older = {key: own for key, own in kept.items() if isinstance(own, str) or own <= known.last}
        return _with_evaluation(scenario, with_ids(evaluation, older, last))
    return _with_evaluation(scenario, _identified(evaluation, last))


def following(evaluation: Evaluation, plan: Plan | None, last: int) -> Evaluation:
    """With the IDs of the plan whose place it takes, whether or not it was made from that."""
    return identified(with_record(evaluation, plan.ids if plan else RunIds()), last)


def _identified(evaluation: Evaluation, last: int) -> Evaluation:
    """The same object where its runs are known as they stand, since views tell a new plan by that."""
    fresh = identified(evaluation, last)
    return evaluation if fresh.plan.ids.runs == evaluation.plan.ids.runs else fresh


def _with_evaluation(scenario: Scenario, evaluation: Evaluation) -> Scenario:
    if evaluation is scenario.evaluation:
        return scenario
    result = scenario.result
    if result and result.evaluation is scenario.evaluation:
        result = replace(result, evaluation=evaluation)
    return replace(scenario, evaluation=evaluation, result=result)
