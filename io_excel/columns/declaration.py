"""What is declared of a column, a setting and a sheet."""

from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto


class Kind(Enum):
    NAME = auto()
    NUMBER = auto()
    DURATION = auto()
    """A number in the workbook's time unit."""
    COST_PER_TIME = auto()
    WEEKDAY = auto()
    CLOCK = auto()
    MOMENT = auto()
    DUE = auto()
    """A date, or a period's header where periods are not dates."""
    TEXT = auto()
    """Free words, which name nothing."""
    YES_NO = auto()
    ANY = auto()


class Measure(Enum):
    """What a NUMBER counts, which decides how a unit in its header is read."""

    COST = "money per unit"
    COST_PER_PERIOD = "money per unit and period"
    QUANTITY = "a quantity"
    PERIODS = "a number of periods"
    DAYS = "a number of days"
    COUNT = "a count"
    SHARE = "a share between 0 and 1"


@dataclass(frozen=True)
class Column:
    """A column or a setting. A number is 0 or more unless it is `signed`."""

    name: str
    help: str = ""
    blank: str = ""
    """What a blank means, where `default` does not say."""
    _: KW_ONLY
    kind: Kind = Kind.NUMBER
    measure: Measure = Measure.COST
    names: str = ""
    """What a NAME stands for: product, line or family."""
    choices: tuple[str, ...] = ()
    """All that a NAME may be, where that is fixed."""
    default: float | str | None = None
    required: bool = False
    signed: bool = False
    positive: bool = False
    whole: bool = False
    below: float | None = None
    most: float | None = None
    may_say_none: bool = False
    """Whether `n/a`, `no limit` and the like count as blank."""
    may_forbid: bool = False
    """Whether `X` may stand for the number."""
    since: int = 1
    """The workbook format that brought it."""

    @property
    def if_blank(self) -> str:
        usual = "No limit" if self.default == float("inf") else str(self.default).removesuffix(".0")
        return self.blank or ("Required" if self.required else usual)


@dataclass(frozen=True)
class InputSheet:
    name: str
    help: str
    columns: tuple[Column, ...]
    across: str = ""
    """What the columns after these stand for, if there are any: period or product."""
    also_read: tuple[str, ...] = ()
    """The columns that only a planner's own form has, and that the reader turns into others."""
