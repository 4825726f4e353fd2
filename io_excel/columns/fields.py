"""The columns of Products, Lines and Rates, and the settings."""

import math

from io_excel.columns.declaration import Column, Kind, Measure
from io_excel.vocabulary import PRICE

# fmt: off
LOT_COLUMNS = (
    Column("Time per unit", "Line time to make one unit, above 0", "A fault, unless Rates gives it",
        kind=Kind.DURATION, positive=True,
        words="""time per unit, unit time, cycle time, run time, run time per unit, processing time, process time,
        processing time per unit, production time, production time per unit, machine time, line time, standard time,
        time per piece, takt time, stückzeit, taktzeit, ?time"""),
    Column("Min lot", "The smallest run. 0 allows a run that makes nothing", measure=Measure.QUANTITY, default=1.0,
        words="""min lot, min lot size, min batch, min batch size, min run, min run size, min run quantity,
        min quantity, min order, min order quantity, min lot quantity, min production, min production quantity, moq,
        lot size min, lot min, batch min, mindestlos, mindestlosgröße"""),
    Column("Unit cost", "Cost of making one unit", default=0.0,
        words="""unit cost, production cost, unit production cost, variable cost, manufacturing cost, making cost,
        cost to make, ?cost per unit"""),
    Column("Max lot", "The largest run. For runs in a row, put the cleaning time on the diagonal of Setup time",
        measure=Measure.QUANTITY, default=math.inf, positive=True, may_say_none=True,
        words="""max lot, max lot size, max batch, max batch size, max run, max run size, max run quantity,
        max quantity, max order quantity, lot size max, lot max, batch max"""),
    Column("Lot multiple", "Runs come in multiples of this. 1 gives whole units", "Any quantity",
        measure=Measure.QUANTITY, positive=True, may_say_none=True,
        words="""lot multiple, batch multiple, order multiple, multiple, lot increment, lot size multiple,
        rounding value, rounding quantity, increment, ?batch size"""),
)
"""On Products, and on Rates for one line."""

PRODUCT_COLUMNS = (
    Column("Holding cost", "Cost of one unit in stock at the end of a period", measure=Measure.COST_PER_PERIOD,
        default=0.0,
        words="""holding cost, carrying cost, inventory cost, inventory holding cost, inventory carrying cost,
        storage cost, stock cost, stockholding cost, stock holding cost, holding, cost holding, lagerkosten"""),
    Column("Opening stock", "Stock at the start. A negative number is already owed", measure=Measure.QUANTITY,
        default=0.0, signed=True,
        words="""opening stock, opening inventory, opening balance, initial stock, initial inventory,
        starting stock, starting inventory, start stock, beginning inventory, beginning stock, current stock,
        current inventory, on hand, stock on hand, on hand stock, on hand inventory, inventory on hand,
        quantity on hand, on hand quantity, soh, in stock, anfangsbestand, bestand, คงเหลือ, ?stock, ?inventory,
        ?opening, ?stock quantity"""),
    Column("External cost", "Price of one unit bought in", "It cannot be bought", may_say_none=True, words=PRICE),
    Column("Backlog cost", "Cost of one unit owed at the end of a period, the last one too", "It cannot be late",
        measure=Measure.COST_PER_PERIOD, may_say_none=True,
        words="""backlog cost, backorder cost, backlogging cost, late cost, lateness cost, late penalty,
        backlog penalty, backorder penalty, delay cost, tardiness cost"""),
    Column("Family", "A name that the setup sheets may use for the product", "None", kind=Kind.NAME, names="family",
        words="""family, product family, setup family, changeover family, setup group, changeover group, familie,
        ?product group, ?group"""),
    Column("Safety stock", "The closing stock to aim for. Demand comes first", measure=Measure.QUANTITY, default=0.0,
        words="""safety stock, safety inventory, buffer stock, min stock, min inventory, target stock,
        sicherheitsbestand"""),
    Column("Safety cost", "Cost of one unit below that aim for one period", "10 × Holding cost, or 1 if that is 0",
        measure=Measure.COST_PER_PERIOD, words="safety cost, safety stock cost, safety stock penalty, safety penalty"),
    Column("Max stock", "The most closing stock", measure=Measure.QUANTITY, default=math.inf, may_say_none=True,
        words="max stock, max inventory, stock limit, max stock level, stock max, höchstbestand"),
    Column("Shelf life",
        "N: closing stock covers at most the next N periods' demand. It lapses where fewer than N are left",
        "No limit", measure=Measure.PERIODS, whole=True, may_say_none=True, words="shelf life, haltbarkeit"),
)

LINE_COLUMNS = (
    Column("Starting product", "What the line is set up for at the start", "The first run needs no changeover",
        kind=Kind.NAME, names="product",
        words="""starting product, start product, initial product, current product, opening product,
        running product, product running, material running, now running, running, initial setup, current setup,
        starting setup, set up for, last product, starting sku, current sku, initial sku, starting item,
        current item, initial state"""),
    Column("Max lots per period", "The most runs that may touch one period", "No limit", measure=Measure.COUNT,
        positive=True, whole=True, may_say_none=True,
        words="max lots per period, max lots, max runs per period, max runs, micro periods"),
    Column("Idle cost", "Cost of one time unit that is available but not used", kind=Kind.COST_PER_TIME, default=0.0,
        words="idle cost, idle time cost, idling cost, standby cost"),
    Column("Restart time", "Time to start after a period with no capacity, in place of a changeover",
        "With both restart columns blank, the line keeps its setup", kind=Kind.DURATION,
        words="restart time, startup time, warm up time"),
    Column("Restart cost", "Cost of that restart", "With both restart columns blank, the line keeps its setup",
        words="restart cost, startup cost, warm up cost"),
)

SETTING_ROWS = (
    Column("Time unit", "The unit of every time: hours, minutes, seconds or days. Any other word is only a label",
        kind=Kind.NAME, default="hours", words="time unit, time units, unit of time, zeiteinheit"),
    Column("Strict periods", "yes keeps each changeover and its min lot inside one period", "no", kind=Kind.YES_NO,
        default=False, words="strict periods, strict period, strict"),
    Column("Storage limit", "The most closing stock of all products together", measure=Measure.QUANTITY,
        default=math.inf,
        words="storage limit, storage capacity, warehouse capacity, warehouse limit, max storage, max total stock"),
    Column("Setup cost per time unit", "Prices changeovers by their time, where there is no Setup cost sheet",
        "0, with a warning", kind=Kind.COST_PER_TIME,
        words="""setup cost per time unit, changeover cost per time unit, setup cost, changeover cost,
        setup cost rate, changeover cost rate"""),
    Column("Horizon end", "The first day after the last period",
        "The last period is as long as the one before; a single period is one day", kind=Kind.MOMENT,
        words="horizon end, end of horizon"),
    Column("Frozen periods",
        "Solving leaves this many first periods of the Schedule as they are, and adds nothing to them",
        measure=Measure.COUNT, default=0, whole=True, words="frozen periods, freeze periods, frozen horizon"),
)
