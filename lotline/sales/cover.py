"""Real service against stock and changeovers: the history replayed at several covers, and by a planner's rule."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, mode
from typing import NamedTuple

from io_excel.book import Book, InputError
from lotline.child_process import NoAnswerError
from lotline.sales.replay import Policy, Replay, Week
from solver.processes.workers import Ended, Link, Worker, WorkerPool
from solver.result import Stop

_COVERS, _RULES = (0.0, 3.0, 7.0, 12.0, 18.0), (20.0, 10.0, 30.0)


class Point(NamedTuple):
    policy: Policy
    service: float
    """The share of the sales that shipped on their day."""
    days_of_stock: float
    changeover_time: float
    """In a week."""
    planned: float
    expected: float | None
    """These two are what the plans foretold, on average."""

    @classmethod
    def of(cls, policy: Policy, weeks: Sequence[Week]) -> "Point":
        sold = sum(each.sold for each in weeks) or 1.0
        foretold = [each.expected for each in weeks if each.expected is not None]
        return cls(
            policy,
            sum(each.on_time for each in weeks) / sold,
            7 * sum(each.stock for each in weeks) / sold,
            fmean(each.changeover_time for each in weeks),
            fmean(each.planned for each in weeks),
            fmean(foretold) if foretold else None,
        )


def present_cover(book: Book) -> float:
    """That of most products that are sold."""
    products = [each for each in book.problem.products if any(each.demand)] or book.problem.products
    return float(mode(each.days_of_cover for each in products))


def usual_policies(cover: float) -> list[Policy]:
    """The present cover first, in place of the usual one that is nearest to it."""
    others = sorted(sorted(_COVERS, key=lambda days: abs(days - cover))[1:])
    return [Policy(cover), Policy(_RULES[0], True), *map(Policy, others), *(Policy(days, True) for days in _RULES[1:])]


def search_seconds(replay: Replay) -> float:
    return min(max(len(replay.names) / 50, 0.2), 3.0)


def cover_curve(
    replay: Replay,
    policies: Sequence[Policy],
    cores: int,
    stop: Stop | None = None,
    on_progress: Callable[[float], object] = lambda share: None,
    seconds: float | None = None,
) -> Iterator[Point]:
    """Each as it is found. Raises `CannotSolveError`."""
    waiting, lived = list(policies), dict[Worker, tuple[Policy, list[Week]]]()
    # The rule needs no search.
    weights, done = {each: 0.2 if each.is_rule else 1.0 for each in policies}, 0.0

    def deal(worker: Worker) -> None:
        if waiting:
            worker.send(policy := waiting.pop(0))
            lived[worker] = policy, []

    with WorkerPool() as pool:
        for _ in range(min(cores, len(policies))):
            deal(pool.start(_serve, replay, seconds or search_seconds(replay)))
        while lived and not (stop and stop.is_set()):
            match pool.next_message():
                case (_, Ended(failure=reason) | str(reason)):
                    raise NoAnswerError(f"The history could not be replayed. {reason}")
                case (worker, Week() as week):
                    policy, weeks = lived[worker]
                    weeks.append(week)
                    on_progress(done := done + weights[policy] / sum(weights.values()) / replay.weeks)
                    if len(weeks) == replay.weeks:
                        del lived[worker]
                        deal(worker)
                        yield Point.of(policy, weeks[1:])


def _serve(link: Link, replay: Replay, seconds: float) -> None:
    try:
        while True:
            for week in replay.run(link.receive(), seconds):
                link.send(week)
    except InputError as error:
        link.send(str(error))
