"""Planners' words that belong to no one column of `io_excel.columns`. Case, spacing and punctuation do not count.

A word after `?` is a weak one, which gives way to any other match in the same table. A word after `+` came after
workbook format 1: it gives way to the earlier ones, and is no part of the keys under which answers are remembered.
"""

PRODUCT = """product, product code, product id, product no, product number, sku, sku code, sku id, sku no,
    sku number, item, item code, item id, item no, item nr, item number, material, material code, material id,
    material no, material number, part, part no, part number, part code, article, article no, article number,
    article code, stock code, products, items, skus, fg, fg code, finished good, artikel, artikelnummer, artikel nr,
    produkt, producto, produit, produto, สินค้า, รหัสสินค้า, +materialnummer, +material nr, +matnr, +sachnummer,
    +teilenummer, +produktnummer, +internal reference, +product variant, +product ref, +stock item, +item ref,
    +inventory id, +part id, +article id, +order lines/product, +?no, +?nr, ?code, ?grade, ?grade name,
    ?product name, ?item name, ?sku name, ?material name, ?name, ?model, ?ชื่อสินค้า"""
LINE = """line, line name, line id, line no, line code, line number, production line, filling line, packing line,
    machine, machine name, machine id, machine no, machine code, resource, resource id, resource name, work center,
    work centre, workstation, equipment, lines, machines, allowed lines, linie, maschine, anlage, línea, ligne,
    เครื่องจักร, สายการผลิต, ไลน์, +arbeitsplatz, +ressource, +work center no, +work centre no, +machine center,
    +machine number, +maschinennummer, +produktionslinie, +press, ?plant, ?plant name, ?asset"""
PERIOD = """period, due date, due, date due, due on, due week, due month, due period, delivery date, delivery week,
    requested date, requested delivery date, request date, required date, requirement date, date required,
    need date, need by, needed by, required by, demand date, forecast date, week starting, week start,
    week commencing, week beginning, week ending, week of, wc, period start, bucket, liefertermin, lieferdatum,
    กำหนดส่ง, วันที่ส่ง, +needed on, +needed, +need by date, +required on, +date needed, +wanted date, +req date,
    +requested ship date, +requested receipt date, +req dlv date, +deliv date, +shipment date, +commitment date,
    +customer request date, +week ending date, +week end, +week ended, +w/e, +wk ending, +period ending, +period end,
    +wochenende, +wunschtermin, +wunschlieferdatum, +bedarfstermin, +bedarfsdatum, +fälligkeitsdatum, +fällig,
    +fällig am, +termin, +warenausgangsdatum, +?planned delivery date, +?planned shipment date,
    +?promised delivery date, +?promise date, +?confirmed date, +?expected date, +?expected ship date,
    +?scheduled date, +?despatch date, +?dispatch date, +?finish date, +?basic finish date, +?end date,
    +?ending date, +?eckendtermin, +?endtermin, ?ship date, ?shipping date, ?delivery, ?deadline, ?promised date,
    ?date, ?day, ?week, ?wk, ?cw, ?kw, ?week no, ?week number, ?iso week, ?calendar week, ?year week, ?yyyyww,
    ?month, ?year month, ?yyyymm, ?yyyymmdd, ?ds, ?periode, ?datum, ?woche, ?monat, ?fecha, ?วันที่, ?สัปดาห์, ?เดือน"""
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
RATE = """rate, run rate, production rate, line rate, speed, line speed, run speed, output, output rate,
    throughput, uph, leistung"""
DEMAND = """quantity, order quantity, ordered quantity, quantity ordered, demand, demand quantity, forecast,
    forecast quantity, required quantity, requirement, open quantity, menge, cantidad, quantité, จำนวน, ปริมาณ,
    +auftragsmenge, +bestellmenge, +bedarfsmenge, +sollmenge, +gesamtmenge, +target quantity, +total quantity,
    +original quantity, +planned quantity, +quantity to produce, +sales quantity, +quantity required, +po quantity,
    +scheduled quantity, +ord quantity, +req quantity,
    +prognose, +bedarf, +?outstanding quantity, +?remaining quantity, +?quantity outstanding,
    +?quantity remaining, +?quantity open, +?outstanding, +?offene menge, +?restmenge, +?balance, +?bestellt, +?pallets,
    +?kartons, +?anzahl, +?stück,
    ?volume, ?units, ?cases, ?pieces, ?pcs, ?kg, ?tons, ?tonnes, ?ordered, ?amount, ?sales"""
PRICE = """external cost, external price, purchase cost, purchase price, purchasing cost, buy cost, buy price,
    buy in cost, buy in price, bought in cost, bought in price, outsourcing cost, outsource cost, subcontract cost,
    subcontract price, subcontracting cost, external supply cost, co packer cost, einkaufspreis, +vendor price,
    +supplier price, +last purchase price, +buying price, +ek preis, +bezugspreis"""
UNIT = "unit, uom, time unit, unit of measure, units of measure"

OTHER_TABLES = {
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
    "Schedule": {
        "Line": LINE,
        "Run": "run, run no, run number, run id",
        "Period": f"{PERIOD}, ?production date",
        "Product": PRODUCT,
        "Setup time": SETUP_TIME,
        "Quantity": "quantity, planned quantity, production quantity, lot size, ?volume, ?units, ?cases, ?amount",
        "Start": "start",
        "Locked": "locked, lock, fixed, firm",
    },
    "Stock": {"Product": PRODUCT, "Period": PERIOD, "External": "external, bought in", "Short": "short"},
    "Extra shifts": {"Line": "+line", "Start": "+start", "Locked": "+locked"},
    "Declined shifts": {"Line": "+line", "Start": "+start"},
}
"""The columns of the tables that are no input sheet."""
OTHER_SHEETS = {
    "Allowed changeovers": "allowed, forbidden, permitted, prohibited, compatibility",
    "Schedule": "schedule, production plan, current plan, our plan, plan",
}
PROSE_SHEETS = "help, notes, note, readme, read me, instructions, about, info, cover, comments"
TOTALS = (
    "total, totals, subtotal, sub total, grand total, sum, gesamt, summe, gesamtergebnis, totaal, รวม, ยอดรวม, "
    "รวมทั้งหมด"
    ", zwischensumme, gesamtsumme, ergebnis, overall result"
)
STOCK_SHEETS = """stock, stocks, inventory, on hand, bestand, bestände, lagerbestand, lagerbestände, lager, mb52,
    quants, warehouse, lots, batches, soh"""
STOCK_QUANTITY = """quantity, menge, units, pieces, balance, available, available quantity, quantity available,
    free stock, remaining quantity, verfügbar, total quantity, closing stock, total, gesamt, summe"""
"""The stock, in a table that is called one of `STOCK_SHEETS`."""
SUPPLY_SHEETS = """+purchase orders, +purchase order, +purchase lines, +open po, +open pos, +pos, +po lines,
    +production orders, +production order, +prod orders, +work orders, +works orders, +manufacturing orders,
    +process orders, +shop orders, +bestellungen, +einkaufsbestellungen, +fertigungsaufträge, +produktionsaufträge,
    +prozessaufträge"""
"""Receipts beside other demand, and else the orders to plan."""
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
    "shifts": "shift, shifts, schicht",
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
