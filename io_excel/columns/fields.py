"""The columns of Products, Lines and Rates, and the settings."""

import math

from io_excel.columns.declaration import Column, Kind, Measure

ON_TOP = "on top of orders"
LINE_TIME = "line time"
_A_DECADE = 3650

# fmt: off
LOT_COLUMNS = (
    Column("Time per unit", "Line time to make one unit, above 0", "Rates gives it, or it is only bought or received",
        kind=Kind.DURATION, positive=True),
    Column("Min lot", "The smallest run. 0 allows a run that makes nothing", measure=Measure.QUANTITY, default=1.0),
    Column("Unit cost", "Cost of making one unit", default=0.0),
    Column("Max lot", "The largest run. For runs in a row, put the cleaning time on the diagonal of Setup time",
        measure=Measure.QUANTITY, default=math.inf, positive=True, may_say_none=True),
    Column("Lot multiple", "Runs come in multiples of this. 1 gives whole units", "Any quantity",
        measure=Measure.QUANTITY, positive=True, may_say_none=True),
)
"""On Products, and on Rates for one line."""

PRODUCT_COLUMNS = (
    Column("Holding cost", "Cost of one unit in stock at the end of a period", "0, or as the setting Blank costs says",
        measure=Measure.COST_PER_PERIOD),
    Column("Opening stock", "Stock at the start. A negative number is already owed", measure=Measure.QUANTITY,
        default=0.0, signed=True),
    Column("External cost", "Price of one unit bought in", "It cannot be bought", may_say_none=True),
    Column("Backlog cost", "Cost of one unit owed at the end of a period, the last one too", "It cannot be late",
        measure=Measure.COST_PER_PERIOD, may_say_none=True),
    Column("Family", "A name that the setup sheets may use for the product", "None", kind=Kind.NAME, names="family"),
    Column("Safety stock", "The closing stock to aim for. Demand comes first", measure=Measure.QUANTITY, default=0.0),
    Column("Safety cost", "Cost of one unit below that aim for one period", "10 × Holding cost, or 1 if that is 0",
        measure=Measure.COST_PER_PERIOD),
    Column("Max stock", "The most closing stock", measure=Measure.QUANTITY, default=math.inf, may_say_none=True),
    Column("Shelf life",
        "N: closing stock covers at most the next N periods' demand. It lapses where fewer than N are left",
        "No limit", measure=Measure.PERIODS, whole=True, may_say_none=True),
    Column("Scrap", "The share of output that is lost, such as 0.05 for 5 %. It takes line time and components. "
        "Every quantity counts good units",
        measure=Measure.SHARE, default=0.0, below=1, since=2),
    Column("Days of cover", "Aim for a closing stock of at least the demand of so many days", "The setting",
        measure=Measure.DAYS, since=2),
    Column("Priority", "How many times a short unit counts: the higher, the sooner it is served",
        measure=Measure.COUNT, default=1.0, positive=True, since=2),
    Column("Wait", "Time that a made unit must rest before another product may use it", kind=Kind.DURATION,
        default=0.0, since=2),
    Column("Description", "Words to show beside the code", "None", kind=Kind.TEXT, since=2),
    Column("Unit", "What its quantities count, such as cases or kg", "None", kind=Kind.TEXT, since=2),
    Column("Lead time", "Days from ordering to having it. What no line makes can then be bought with no External cost",
        "0", measure=Measure.DAYS, most=_A_DECADE, may_say_none=True, since=3),
    Column("Min purchase", "The least that can be bought for one period", "Any quantity", measure=Measure.QUANTITY,
        default=0.0, may_say_none=True, since=3),
    Column("Purchase multiple", "Purchases come in multiples of this", "Any quantity", measure=Measure.QUANTITY,
        positive=True, may_say_none=True, since=3),
    Column("Hold days", "Whole days before output may ship, as for a quality hold", measure=Measure.DAYS, default=0,
        whole=True, most=_A_DECADE, may_say_none=True, since=3),
    Column("Life at despatch", "Days of life that a unit of Stock lots must have left when it ships",
        measure=Measure.DAYS, default=0.0, most=_A_DECADE, may_say_none=True, since=3),
    Column("Units on a pallet", "Run lists then also count pallets", "None", measure=Measure.COUNT, positive=True,
        may_say_none=True, since=3),
)

LINE_COLUMNS = (
    Column("Starting product", "What the line is set up for at the start", "The first run needs no changeover",
        kind=Kind.NAME, names="product"),
    Column("Max lots per period", "The most runs that may touch one period", "No limit", measure=Measure.COUNT,
        positive=True, whole=True, may_say_none=True),
    Column("Idle cost", "Cost of one time unit that is available but not used", kind=Kind.COST_PER_TIME, default=0.0),
    Column("Restart time", "Time to start after a period with no capacity, in place of a changeover",
        "With both restart columns blank, the line keeps its setup", kind=Kind.DURATION),
    Column("Restart cost", "Cost of that restart", "With both restart columns blank, the line keeps its setup"),
    Column("Efficiency", "The share of the stated speed that the line keeps up, such as 0.8 for 80 %. At most 2",
        measure=Measure.SHARE, default=1.0, positive=True, most=2, since=2),
    Column("Clean every", "The most production time between two cleanings", "No cleaning", kind=Kind.DURATION,
        positive=True, may_say_none=True, since=3),
    Column("Cleaning time", "How long a cleaning takes. A changeover that is as long counts as one", "No cleaning",
        kind=Kind.DURATION, positive=True, may_say_none=True, since=3),
    Column("Cleaning cost", "Cost of one cleaning", "Its time × Setup cost per time unit", since=3),
    Column("Run since cleaning", "Production time since the last cleaning, as the plan begins", kind=Kind.DURATION,
        default=0.0, since=3),
    Column("Under way", "yes: the line is making its Starting product, and solving leaves that run of the Schedule as "
        "it is", "no", kind=Kind.YES_NO, default=False, since=3),
)

SETTING_ROWS = (
    Column("Time unit", "The unit of every time: hours, minutes, seconds or days. Any other word is only a label",
        kind=Kind.NAME, default="hours"),
    Column("Strict periods", "yes keeps each changeover and its min lot inside one period", "no", kind=Kind.YES_NO,
        default=False),
    Column("Storage limit", "The most closing stock of all products together", measure=Measure.QUANTITY,
        default=math.inf),
    Column("Setup cost per time unit", "What line time is worth. It prices each changeover, cleaning and optional "
        "shift that states no cost",
        "0, with a warning", kind=Kind.COST_PER_TIME),
    Column("Horizon end", "The first day after the last period",
        "The last period is as long as the one before; a single period is one day", kind=Kind.MOMENT),
    Column("Frozen periods",
        "Solving leaves this many first periods of the Schedule as they are, and adds nothing to them",
        measure=Measure.COUNT, default=0, whole=True),
    Column("Frozen until", "Solving leaves what begins before this moment as it is, and puts nothing ahead of it",
        "Nothing is frozen", kind=Kind.MOMENT, since=3),
    Column("Plan by day", "So many first periods are planned day by day", measure=Measure.COUNT, default=0,
        whole=True, since=2),
    Column("Working days", "The days over which Demand and Capacity are spread, such as Mon-Fri or Mon-Wed, Fri",
        "All seven", kind=Kind.WEEKDAY, since=2),
    Column("Days of cover", "For the products that state none", measure=Measure.DAYS, default=0.0, since=2),
    Column("Late delivery", "yes delivers late what would be lost: a blank Backlog cost is Priority × 100 × Holding "
        "cost, or Priority if that is 0", "no", kind=Kind.YES_NO, default=False, since=2),
    Column("Whole units", "yes makes every quantity and purchase a whole number", "no", kind=Kind.YES_NO,
        default=False, since=2),
    Column("Stock weight", "With no costs: a week in stock weighs this share of the time that a unit takes to make",
        measure=Measure.COUNT, default=0.1, since=2),
    Column("Forecast", "Whether Demand includes orders, or comes on top of orders", kind=Kind.NAME,
        choices=("includes orders", ON_TOP), default="includes orders", since=2),
    Column("Show rates", "yes shows each Time per unit as a rate, such as 300 an hour", "no", kind=Kind.YES_NO,
        default=False, since=2),
    Column("Steady runs", "yes: a run does not stand idle between its first unit and its last", "no",
        kind=Kind.YES_NO, default=False, since=3),
    Column("Shortest run", "The least production time of a run", kind=Kind.DURATION, default=0.0, since=3),
    Column("Changeovers combine", "Where several attributes change at once: the longest of their times, or the sum",
        kind=Kind.NAME, choices=("longest", "sum"), default="longest", since=3),
    Column("Plan from", "The date and time at which the plan begins. Stock, orders and lines are as of then",
        "The start of the first period", kind=Kind.MOMENT, since=3),
    Column("Forecast error", "With no History: by what share a product's sales in a week miss its forecast on average, "
        "such as 0.3 for 30 %",
        "The forecast is taken to come true", measure=Measure.SHARE, below=2, since=3),
    Column("Blank costs", "line time prices a blank Holding cost or Restart cost as a workbook with no costs does, "
        "× Setup cost per time unit", "zero", kind=Kind.NAME, choices=(LINE_TIME, "zero"), since=3),
)
