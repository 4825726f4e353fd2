"""How an update went, in a few sentences."""

from io_excel.findings import listed
from lotline import formats
from lotline.daily.update import Updated
from lotline.floor.changes import change_counts
from solver import Evaluation


def outcome_text(brought: Updated, evaluation: Evaluation) -> str:
    problem, counts = evaluation.problem, change_counts(brought.changes(evaluation))
    begins = formats.day_and_time(problem.plan_from) if problem.plan_from else formats.period_title(problem, 0)
    sentences = [f"The plan now begins {'on' if problem.period_dates else 'with'} {begins}."]
    if brought.attainment is not None:
        sentences.append(f"{formats.line_use(brought.attainment)} of what was planned was made.")
    near = "the next seven days" if problem.period_dates else "the first period"
    if told := [f"{count:,} {kind}" for kind, count in counts.items() if count]:
        sentences.append(f"Runs in {near}: {listed(told)}.")
    return " ".join(sentences)
