"""The words that planners use for sheets and columns. Case, spacing and punctuation do not count.

A word after `?` is a weak one, which gives way to any other match in the same table.
"""

PRODUCT = """product, product code, product id, product no, product number, sku, sku code, sku id, sku no,
    sku number, item, item code, item id, item no, item nr, item number, material, material code, material id,
    material no, material number, part, part no, part number, part code, article, article no, article number,
    article code, stock code, products, items, skus, fg, fg code, finished good, artikel, artikelnummer, artikel nr,
    produkt, producto, produit, produto, สินค้า, รหัสสินค้า, ?code, ?grade, ?grade name, ?product name, ?item name,
    ?sku name, ?material name, ?name, ?model, ?ชื่อสินค้า"""
LINE = """line, line name, line id, line no, line code, line number, production line, filling line, packing line,
    machine, machine name, machine id, machine no, machine code, resource, resource id, resource name, work center,
    work centre, workstation, equipment, lines, machines, allowed lines, linie, maschine, anlage, línea, ligne,
    เครื่องจักร, สายการผลิต, ไลน์, ?plant, ?plant name, ?asset"""
PERIOD = """period, due date, due, date due, due on, due week, due month, due period, delivery date, delivery week,
    requested date, requested delivery date, request date, required date, requirement date, date required,
    need date, need by, needed by, required by, demand date, forecast date, week starting, week start,
    week commencing, week beginning, week ending, week of, wc, period start, bucket, liefertermin, lieferdatum,
    กำหนดส่ง, วันที่ส่ง, ?ship date, ?shipping date, ?delivery, ?deadline, ?promised date, ?date, ?day, ?week, ?wk,
    ?cw, ?kw, ?week no, ?week number, ?iso week, ?calendar week, ?year week, ?yyyyww, ?month, ?year month, ?yyyymm,
    ?yyyymmdd, ?ds, ?periode, ?datum, ?woche, ?monat, ?fecha, ?วันที่, ?สัปดาห์, ?เดือน"""
YEAR = "year, yr, yyyy, iso year, jahr, ปี"
FROM = """from, from product, product from, from sku, sku from, from item, item from, from grade, grade from,
    from family, family from, from material, material from, from code, previous, previous product, prev,
    prev product, predecessor, current product, old product, outgoing, source, source product, von, จาก, ?before,
    ?current"""
TO = """to, to product, product to, to sku, sku to, to item, item to, to grade, grade to, to family, family to,
    to material, material to, to code, next, next product, successor, new product, following product, incoming,
    target, target product, destination, nach, ไป, ?after"""
SETUP_TIME = """setup time, setup times, changeover time, changeover times, change over time, changeover, setup,
    co time, changeover duration, setup duration, transition time, switch time, cleaning time, rüstzeit"""
SETUP_COST = "setup cost, setup costs, changeover cost, changeover costs, co cost, transition cost, rüstkosten"
AVAILABLE = """capacity, available time, time available, available, availability, available capacity, working time,
    operating time, production time, kapazität"""
SPAN = {
    "Line": LINE,
    "Start": "start, start time, start date, starts, begin, from, time from, date from, first day, beginn, von, เริ่ม",
    "End": """end, end time, end date, ends, finish, stop, to, until, till, time to, date to, last day, ende, bis,
        สิ้นสุด""",
}
LOTS = {
    "Time per unit": """time per unit, unit time, cycle time, run time, run time per unit, processing time,
        process time, processing time per unit, production time, production time per unit, machine time, line time,
        standard time, time per piece, takt time, stückzeit, taktzeit, ?time""",
    "Rate": """rate, run rate, production rate, line rate, speed, line speed, run speed, output, output rate,
        throughput, uph, leistung""",
    "Min lot": """min lot, min lot size, min batch, min batch size, min run, min run size, min run quantity,
        min quantity, min order, min order quantity, min lot quantity, min production, min production quantity, moq,
        lot size min, lot min, batch min, mindestlos, mindestlosgröße""",
    "Max lot": """max lot, max lot size, max batch, max batch size, max run, max run size, max run quantity,
        max quantity, max order quantity, lot size max, lot max, batch max""",
    "Lot multiple": """lot multiple, batch multiple, order multiple, multiple, lot increment, lot size multiple,
        rounding value, rounding quantity, increment, ?batch size""",
    "Unit cost": """unit cost, production cost, unit production cost, variable cost, manufacturing cost,
        making cost, cost to make, ?cost per unit""",
}
DEMAND = """quantity, order quantity, ordered quantity, quantity ordered, demand, demand quantity, forecast,
    forecast quantity, required quantity, requirement, open quantity, menge, cantidad, quantité, จำนวน, ปริมาณ,
    ?volume, ?units, ?cases, ?pieces, ?pcs, ?kg, ?tons, ?tonnes, ?ordered, ?amount, ?sales"""
PRICE = """external cost, external price, purchase cost, purchase price, purchasing cost, buy cost, buy price,
    buy in cost, buy in price, bought in cost, bought in price, outsourcing cost, outsource cost, subcontract cost,
    subcontract price, subcontracting cost, external supply cost, co packer cost, einkaufspreis"""
UNIT = "unit, uom, time unit, unit of measure, units of measure"

COLUMNS: dict[str, dict[str, str]] = {
    "Products": {
        "Product": PRODUCT,
        **LOTS,
        "Holding cost": """holding cost, carrying cost, inventory cost, inventory holding cost,
            inventory carrying cost, storage cost, stock cost, stockholding cost, stock holding cost, holding,
            cost holding, lagerkosten""",
        "Opening stock": """opening stock, opening inventory, opening balance, initial stock, initial inventory,
            starting stock, starting inventory, start stock, beginning inventory, beginning stock, current stock,
            current inventory, on hand, stock on hand, on hand stock, on hand inventory, inventory on hand,
            quantity on hand, on hand quantity, soh, in stock, anfangsbestand, bestand, คงเหลือ, ?stock, ?inventory,
            ?opening, ?stock quantity""",
        "External cost": PRICE,
        "Backlog cost": """backlog cost, backorder cost, backlogging cost, late cost, lateness cost, late penalty,
            backlog penalty, backorder penalty, delay cost, tardiness cost""",
        "Family": """family, product family, setup family, changeover family, setup group, changeover group,
            familie, ?product group, ?group""",
        "Safety stock": """safety stock, safety inventory, buffer stock, min stock, min inventory, target stock,
            sicherheitsbestand""",
        "Safety cost": "safety cost, safety stock cost, safety stock penalty, safety penalty",
        "Max stock": "max stock, max inventory, stock limit, max stock level, stock max, höchstbestand",
        "Shelf life": "shelf life, haltbarkeit",
        "Line": LINE.partition("?")[0],
        "Setup time": SETUP_TIME,
        "Setup cost": SETUP_COST,
    },
    "Lines": {
        "Line": f"{LINE}, ?name",
        "Starting product": """starting product, start product, initial product, current product, opening product,
            running product, product running, material running, now running, running, initial setup, current setup,
            starting setup, set up for, last product, starting sku, current sku, initial sku, starting item,
            current item, initial state""",
        "Max lots per period": "max lots per period, max lots, max runs per period, max runs, micro periods",
        "Idle cost": "idle cost, idle time cost, idling cost, standby cost",
        "Restart time": "restart time, startup time, warm up time",
        "Restart cost": "restart cost, startup cost, warm up cost",
        "Capacity": f"{AVAILABLE}, ?time",
        "Rate": LOTS["Rate"],
        "Shutdown start": "shutdown start, shutdown start date, shutdown from, downtime start, maintenance start",
        "Shutdown end": "shutdown end, shutdown end date, shutdown to, downtime end, maintenance end",
    },
    "Rates": {"Line": LINE, "Product": PRODUCT, **LOTS},
    "Demand": {"Product": PRODUCT, "Period": PERIOD, "Year": YEAR, "Quantity": DEMAND},
    "Capacity": {"Line": LINE, "Period": PERIOD, "Year": YEAR, "Capacity": f"{AVAILABLE}, ?time", "Unit": UNIT},
    "External cost": {"Product": PRODUCT, "Period": PERIOD, "Year": YEAR, "External cost": f"{PRICE}, ?price, ?cost"},
    "Changeovers": {
        "Line": LINE.partition("?")[0],
        "From": FROM,
        "To": TO,
        "Setup time": f"{SETUP_TIME}, ?time, ?duration",
        "Setup cost": f"{SETUP_COST}, ?cost, ?costs",
        "Allowed": "allowed, permitted, possible, feasible, is allowed",
        "Forbidden": "forbidden, not allowed, prohibited, blocked",
        "Unit": UNIT,
    },
    "Shifts": {**SPAN, "Day": "day, days, weekday, weekdays, day of week, tag, wochentag, วัน"},
    "Downtime": {**SPAN, "Date": "date, day, datum, วันที่"},
    "Overtime": {**SPAN, "Date": "date, day, datum, วันที่"},
    "Settings": {"Setting": "setting, settings, parameter, option, key, ?name", "Value": "value, values, wert"},
    "Schedule": {
        "Line": LINE,
        "Run": "run, run no, run number, run id",
        "Period": f"{PERIOD}, ?production date",
        "Product": PRODUCT,
        "Setup time": SETUP_TIME,
        "Quantity": "quantity, planned quantity, production quantity, lot size, ?volume, ?units, ?cases, ?amount",
        "Locked": "locked, lock, fixed, firm",
    },
    "Stock": {"Product": PRODUCT, "Period": PERIOD, "External": "external, bought in", "Short": "short"},
}

SETTINGS = {
    "Time unit": "time unit, time units, unit of time, zeiteinheit",
    "Strict periods": "strict periods, strict period, strict",
    "Storage limit": """storage limit, storage capacity, warehouse capacity, warehouse limit, max storage,
        max total stock""",
    "Setup cost per time unit": """setup cost per time unit, changeover cost per time unit, setup cost,
        changeover cost, setup cost rate, changeover cost rate""",
    "Horizon end": "horizon end, end of horizon",
    "Frozen periods": "frozen periods, freeze periods, frozen horizon",
}

SHEETS = {
    "Setup cost": f"{SETUP_COST}, transition costs, switching cost, switching costs, cost matrix, co costs",
    "External cost": f"{PRICE}, external costs, purchase prices, purchase costs, external supply, outsourcing, buy in",
    "Allowed changeovers": "allowed, forbidden, permitted, prohibited, compatibility",
    "Setup time": f"""{SETUP_TIME}, changeovers, change over, change overs, setups, set up, set ups, transition,
        transitions, switchover, switchovers, co matrix, rüstzeiten, rüstmatrix, เวลาเปลี่ยนรุ่น""",
    "Downtime": """downtime, downtimes, down time, maintenance, shutdown, shutdowns, stops, outages, holidays,
        stillstand""",
    "Overtime": "overtime, extra shifts, extra time, extra hours, überstunden",
    "Shifts": "shifts, shift, rota, roster, working times, schichten, กะ",
    "Capacity": f"{AVAILABLE}, capacities, hours, calendar, kapazitäten, capacidad, capacité, กำลังการผลิต",
    "Demand": """demand, demands, forecast, forecasts, fcst, orders, order, orderbook, requirements, sales, bedarf,
        aufträge, demanda, demande, ความต้องการ, คำสั่งซื้อ""",
    "Rates": "rates, rate, speeds, speed, routing, routings, throughput, cycle times, run times",
    "Settings": "settings, setting, parameters, params, options, config, configuration, assumptions, einstellungen",
    "Schedule": "schedule, production plan, current plan, our plan, plan",
    "Products": """products, product, items, item, skus, sku, materials, material, articles, parts, grades,
        master data, master, inventory, stock, stocks, on hand, artikel, produkte, productos, produits, bestand,
        สินค้า""",
    "Lines": "lines, line, machines, machine, resources, work centers, work centres, equipment, plant, plants, linien",
}
"""In order of precedence: `Line capacity` is Capacity, and `Product demand` is Demand."""

PROSE_SHEETS = "help, notes, note, readme, read me, instructions, about, info, cover, comments"
TOTALS = (
    "total, totals, subtotal, sub total, grand total, sum, gesamt, summe, gesamtergebnis, totaal, รวม, ยอดรวม, รวมทั้งหมด"
)
REMARKS = """description, product description, material description, item description, note, notes, comment,
    comments, remark, remarks, customer, order, order no, order number, average, avg, mean, ytd, check, unit, uom,
    price, share"""
ABBREVIATIONS = {"minimum": "min", "maximum": "max", "qty": "quantity", "inv": "inventory", "num": "no"}

TIME_UNITS = {
    "seconds": "s, sec, secs, second, seconds, sekunden, วินาที",
    "minutes": "min, mins, minute, minutes, minuten, นาที",
    "hours": "h, hr, hrs, hour, hours, hourly, std, stunde, stunden, heures, horas, ชั่วโมง, ชม",
    "days": "d, day, days, daily, tag, tage, วัน",
    "weeks": "wk, wks, week, weeks, weekly, woche, wochen, สัปดาห์",
    "months": "month, months, monthly, monat, monate, เดือน",
    "years": "yr, year, years, yearly, annual, annum, pa, jahr, ปี",
    "shifts": "shift, shifts",
}
QUANTITY_UNITS = {
    "": "unit, units, quantity, each, ea, pc, pcs, piece, pieces, stk, stück, ชิ้น, หน่วย",
    "cases": "case, cases, cs, carton, cartons, ctn, box, boxes",
    "bottles": "bottle, bottles",
    "cans": "can, cans",
    "packs": "pack, packs",
    "pallets": "pallet, pallets",
    "kg": "kg, kgs, kilo, kilos, kilogram, kilograms",
    "pounds": "lb, lbs",
    "tonnes": "t, mt, ton, tons, tonne, tonnes",
    "litres": "l, litre, litres, liter, liters",
    "hectolitres": "hl",
}
CURRENCIES = (
    "eur, euro, euros, usd, gbp, thb, baht, chf, jpy, cny, rmb, inr, aud, cad, sek, nok, dkk, pln, brl, บาท, zł, kr"
)
YES = "yes, y, true, ok, allowed, ja, oui, si, sí, wahr, ใช่, ได้, ✓, ✔, √, on"
NO = (
    "no, n, false, forbidden, not allowed, not possible, never, nein, non, falsch, ไม่, ไม่ใช่, ไม่ได้, ✗, ✘, ×, off, ∞, inf"
)
EVERY_LINE = "all, all lines, any, every line, *, alle"
ENTRY_DATES = "order date, ordered on, created, created on, creation date, entry date, document date, invoice date"
"""Not when an order is due, so never taken for that unasked."""
