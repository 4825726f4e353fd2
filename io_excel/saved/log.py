"""The log of what was planned and made, in saved work."""

from typing import Any, get_args

from io_excel.saved.run_ids import stored_run, stored_time
from solver.reporting.log import Basis, Log, Made, Reported
from solver.reporting.run_parts import Part


def log_record(log: Log) -> dict[str, Any]:
    return vars(log) | {"counted": dict(log.counted)}


def stored_log(record: dict[str, Any] | None) -> Log:
    """Raises `ValueError`, `TypeError` or `LookupError` for what no log can hold."""
    if record is None:
        return Log()

    def made(entry: list[Any]) -> Made:
        basis = {each: each for each in get_args(Basis)}[entry[6]]
        return Made(*stored_run(*entry[:6]), basis, stored_time(entry[7]), stored_time(entry[8]))

    planned, asked = (tuple(Part(*stored_run(*each)) for each in record[key]) for key in ("planned", "asked"))
    return Log(
        stored_time(record["since"]),
        stored_time(record["until"]),
        planned,
        asked,
        tuple(map(made, record["made"])),
        tuple(Reported(str(line), stored_time(a), stored_time(b)) for line, a, b in record["reported"]),
        {str(product): stored_time(time) for product, time in record["counted"].items()},
    )
