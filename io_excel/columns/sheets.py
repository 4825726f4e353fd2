"""The input sheets, in the order of an export."""

from dataclasses import replace

from io_excel.columns.declaration import Column, InputSheet, Kind, Measure
from io_excel.columns.fields import LINE_COLUMNS, LOT_COLUMNS, PRODUCT_COLUMNS
from io_excel.vocabulary import (
    AVAILABLE,
    DEMAND,
    LINE,
    PERIOD,
    PRICE,
    PRODUCT,
    RATE,
    SETUP_COST,
    SETUP_TIME,
    SUPPLY_SHEETS,
    UNIT,
    YEAR,
)

# fmt: off
_PRODUCT = Column("Product", "The code, as text", kind=Kind.NAME, names="product", required=True, words=PRODUCT)
_LINE = Column("Line", "A line of Capacity or Shifts", kind=Kind.NAME, names="line", required=True, words=LINE)
_FROM = Column("From", kind=Kind.NAME, required=True)
_START = Column("Start", kind=Kind.MOMENT, required=True,
    words="start, start time, start date, starts, begin, from, time from, date from, first day, beginn, von, เริ่ม")
_END = Column("End", kind=Kind.MOMENT, required=True,
    words="""end, end time, end date, ends, finish, stop, to, until, till, time to, date to, last day, ende, bis,
    สิ้นสุด""")
_DAY = Column("Day", kind=Kind.WEEKDAY, required=True,
    words="day, days, weekday, weekdays, day of week, tag, wochentag, วัน")
_SETTING = Column("Setting", kind=Kind.NAME, required=True, words="setting, settings, parameter, option, key, ?name")
_ITEM = replace(_PRODUCT, since=2)
_DUE = Column("Due", kind=Kind.DUE, required=True, since=2, words=PERIOD)
_QUANTITY = Column("Quantity", measure=Measure.QUANTITY, required=True, since=2, words=DEMAND)
_NAME = Column("Name", kind=Kind.NAME, required=True, since=2, words="name, crew, tool, crew or tool, ?resource")
_COUNT = Column("Count", measure=Measure.COUNT, required=True, since=2, words="count, how many, ?number, ?quantity")
_OFFER = (
    Column("Optional", "yes: the plan decides whether it is worked", "no", kind=Kind.YES_NO, default=False, since=3,
        words="optional, is optional, if needed, on demand, bei bedarf"),
    Column("Cost", "Of working an optional one, once", "Its length × Setup cost per time unit", since=3,
        words="cost, shift cost, cost per shift, extra cost, overtime cost, kosten"),
)
_WHEN = {"Period": PERIOD, "Year": YEAR}
_DATE = {"Date": "date, day, datum, วันที่"}

DECLARED = (
    InputSheet("Products", "A row per product", (_PRODUCT, *LOT_COLUMNS, *PRODUCT_COLUMNS),
        also_read={"Rate": RATE, "Line": LINE.partition("?")[0], "Setup time": SETUP_TIME, "Setup cost": SETUP_COST},
        words="""products, product, items, item, skus, sku, materials, material, articles, parts, grades,
        master data, master, inventory, stock, stocks, on hand, artikel, produkte, productos, produits, bestand,
        สินค้า, +materialstamm, +artikelstamm, +stammdaten, +lagerbestand, +lagerbestände, +bestände, +lager, +mb52,
        +quants"""),
    InputSheet("Demand", "Units due by the end of each period. A blank is 0", (_PRODUCT,),
        across="period", also_read={**_WHEN, "Quantity": DEMAND},
        words="""demand, demands, forecast, forecasts, fcst, orders, order, orderbook, requirements, sales, bedarf,
        aufträge, demanda, demande, ความต้องการ, คำสั่งซื้อ, +prognose, +absatzplan, +bedarfe, +kundenaufträge,
        +auftragsbestand, +verkaufszeilen, +backlog, +mps"""),
    InputSheet("Capacity", "Each line's available time. A blank is 0", (_LINE,),
        across="period", also_read={**_WHEN, "Capacity": f"{AVAILABLE}, ?time", "Unit": UNIT},
        words=f"{AVAILABLE}, capacities, hours, calendar, kapazitäten, capacidad, capacité, กำลังการผลิต"),
    InputSheet("Lines", "More about each line", (replace(_LINE, words=f"{LINE}, ?name"), *LINE_COLUMNS),
        also_read={"Capacity": f"{AVAILABLE}, +working hours, +operating hours, +available hours, +shift length, "
        "+wochenstunden, ?time", "Rate": RATE,
        "Days per week": "+days per week, +working days per week, +working days, +workdays, +tage pro woche, "
            "+arbeitstage, +arbeitstage pro woche, +tage je woche",
        "Shifts per day": "+shifts per day, +schichten pro tag, +schichten je tag, +?shifts, +?schichten",
        "Shifts per week": "+shifts per week, +schichten pro woche, +schichten je woche",
        "Shutdown start": "shutdown start, shutdown start date, shutdown from, downtime start, maintenance start",
        "Shutdown end": "shutdown end, shutdown end date, shutdown to, downtime end, maintenance end"},
        words="""lines, line, machines, machine, resources, work centers, work centres, equipment, plant, plants,
        linien, +maschinen, +arbeitsplätze, +anlagen, +ressourcen"""),
    InputSheet("Rates", "What each line makes. A blank takes the value in Products", (_LINE, _PRODUCT, *LOT_COLUMNS),
        also_read={"Rate": RATE},
        words="rates, rate, speeds, speed, routing, routings, throughput, cycle times, run times, +arbeitsplan, "
        "+arbeitspläne"),
    InputSheet("Setup time", "Changeover time from the row's product or family to the column's. X forbids it",
        (_FROM,), across="product",
        words=f"""{SETUP_TIME}, changeovers, change over, change overs, setups, set up, set ups, transition,
        transitions, switchover, switchovers, co matrix, rüstzeiten, rüstmatrix, +wash matrix, +cleaning matrix,
        +cip matrix, +reinigungsmatrix, เวลาเปลี่ยนรุ่น"""),
    InputSheet("Setup cost", "The cost of each changeover. In both, a first column Line ties a row to one line",
        (_FROM,), across="product",
        words=f"{SETUP_COST}, transition costs, switching cost, switching costs, cost matrix, co costs"),
    InputSheet("Changeover rules", "Changeovers by what changes, for the pairs that Setup time leaves out. Attribute "
        "names any column of Products. A blank From, To or Line means any, and a Time of X forbids", (
        Column("Attribute", "A column of Products, such as Colour", kind=Kind.NAME, required=True, since=3,
            words="attribute, characteristic, property, merkmal"),
        Column("From", "The value that is left", "Any", kind=Kind.TEXT, since=3, words="from, from value, von"),
        Column("To", "The value that is started", "Any", kind=Kind.TEXT, since=3, words="to, to value, nach"),
        Column("Time", "X forbids the changeover", kind=Kind.DURATION, required=True, may_forbid=True, since=3,
            words=f"time, duration, minutes, hours, dauer, {SETUP_TIME}"),
        Column("Cost", "Of that changeover", "Its time × Setup cost per time unit", since=3,
            words=f"cost, kosten, {SETUP_COST}"),
        replace(_LINE, blank="Any", required=False, since=3),
        Column("Name", "What the floor calls it, such as Allergen clean", "None", kind=Kind.TEXT, since=3,
            words="name, rule, rule name, changeover name, description")),
        words="changeover rules, changeover rule, setup rules, rüstregeln"),
    InputSheet("External cost", "The price of buying in. A blank takes the value in Products", (_PRODUCT,),
        across="period", also_read={**_WHEN, "External cost": f"{PRICE}, ?price, ?cost"},
        words=f"{PRICE}, external costs, purchase prices, purchase costs, external supply, outsourcing, buy in"),
    InputSheet("Shifts", "Weekly working times, such as Line 1, Mon, 22:00, 06:00. They replace the line's Capacity. "
        "The plan decides whether to work an Optional one, at its Cost",
        (_LINE, _DAY, replace(_START, kind=Kind.CLOCK), replace(_END, kind=Kind.CLOCK), *_OFFER,
        Column("Shift", "Optional rows of one line, day and name are one shift", "Each row is one", kind=Kind.TEXT,
            since=3, words="shift, shift name, schicht")),
        words="shifts, shift, rota, roster, working times, schichten, กะ"),
    InputSheet("Downtime", "Time to take out, overtime included, each end as a date and time",
        (_LINE, _START, _END), also_read=_DATE,
        words="downtime, downtimes, down time, maintenance, shutdown, shutdowns, stops, outages, holidays, stillstand"),
    InputSheet("Overtime", "Time to add, each end as a date and time. It may be Optional, as a shift may",
        (_LINE, _START, _END, *_OFFER), also_read=_DATE,
        words="overtime, extra shifts, extra time, extra hours, überstunden"),
    InputSheet("Holidays", "Dates on which no line works", (
        Column("Date", kind=Kind.MOMENT, required=True, since=2, words=f"{_DATE['Date']}, holiday date"),
        Column("Name", kind=Kind.TEXT, since=2, words="name, holiday, description, reason, occasion")),
        words="holidays, holiday, feiertage"),
    InputSheet("Orders", "Customers' orders. Demand is then the forecast, and may be left out", (
        Column("Order", kind=Kind.TEXT, since=2, words="""order, order no, order nr, order number, order id, order ref,
            sales order, sales order no, sales order number, so, so no, so number, sales document, customer order,
            auftrag, auftragsnummer, +document no, +document number, +order reference, +verkaufsbeleg, +belegnummer,
            +belegnr, +kundenauftrag, +production order, +work order, +fertigungsauftrag, ?po, ?po no, ?po number"""),
        _ITEM, _DUE, _QUANTITY,
        Column("Customer", kind=Kind.TEXT, since=2,
            words="customer, customer name, client, kunde, ลูกค้า, ?customer no, ?customer id, ?sold to, ?ship to")),
        also_read={"Year": YEAR}, words="orders, order, orderbook, aufträge, คำสั่งซื้อ, +kundenaufträge"),
    InputSheet("Receipts", "Supply that is already on its way",
        (_ITEM, replace(_DUE, words=f"""{PERIOD}, arrival, arrival date, eta, receipt date, +expected receipt date,
            +expected arrival, +expected, +planned receipt date, +completion date, +planned finish, +finish,
            +available from, +wareneingangsdatum, +erwartetes wareneingangsdatum"""), _QUANTITY),
        words=f"receipts, scheduled receipts, inbound, supplier orders, +in transit, +incoming, +zugänge, "
        f"{SUPPLY_SHEETS}"),
    InputSheet("Stock lots", "Stock with its last day. It adds to Opening stock, as far as it can ship in time", (
        replace(_PRODUCT, since=3),
        replace(_QUANTITY, since=3, words="quantity, on hand, stock, menge, bestand, ?units, ?cases"),
        Column("Expires", "Its last day", "Never", kind=Kind.MOMENT, since=3,
            words="""expires, expiry, expiry date, expiration date, best before, best before date, use by, use by date,
            bbd, sled, mhd, verfallsdatum"""),
        Column("Lot", "Its number", "None", kind=Kind.TEXT, since=3,
            words="lot, lot no, lot number, batch, batch no, batch number, charge")),
        words="stock lots"),
    InputSheet("Components", "What making one unit of a product uses", (
        replace(_ITEM, words=f"{PRODUCT}, parent, parent item, +parent product, +parent material, +parent part, "
            "+parent item no, +assembly, +assembly item, +finished product, +header material, +production bom no, "
            "+baugruppe, +kopfmaterial"),
        replace(_ITEM, name="Component", words="component, component code, component item, ingredient, child, "
            "+component no, +component number, +component material, +component part, +child item, +member item, "
            "+raw material, +komponente, +bestandteil, +?no"),
        Column("Quantity per unit", measure=Measure.COUNT, required=True, positive=True, since=2,
            words="quantity per unit, quantity per, usage, +component quantity, +quantity required, +komponentenmenge, "
            "+einsatzmenge, +menge, ?quantity")),
        words="components, bom, bill of materials, bill of material, stückliste, +boms, +stücklisten, +recipe, "
        "+recipes, "
        "+rezeptur"),
    InputSheet("Crews and tools", "What the lines share, and how many there are of each", (_NAME, _COUNT),
        words="crews and tools, crews, tools"),
    InputSheet("Needs", "When a crew or tool is needed: during a changeover, production or a whole run. A blank Line "
        "or Product (or family) means any, and a blank Count 1", (
        _NAME,
        Column("During", kind=Kind.NAME, choices=("changeover", "production", "run"), required=True, since=2,
            words="during, when"),
        replace(_LINE, required=False, since=2, words=LINE.replace("resource, resource id, resource name, ", "")),
        replace(_ITEM, required=False, words=f"{PRODUCT.partition('?')[0]} family, product or family"),
        replace(_COUNT, required=False, default=1.0)),
        words="needs"),
    InputSheet("Settings", "A row per setting",
        (_SETTING, Column("Value", kind=Kind.ANY, required=True, words="value, values, wert")),
        words="settings, setting, parameters, params, options, config, configuration, assumptions, einstellungen"),
)
