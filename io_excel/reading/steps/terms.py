"""What ERP systems call the columns and the states that steps act on, in the form of `io_excel.vocabulary`."""

STATUS = """status, state, stat, sts, stage, zustand, stock type, stock category, bestandsart, disposition, condition,
    auftragsstatus, positionsstatus, lieferstatus, gesamtstatus, belegstatus, chargenstatus, bestandsstatus,
    qualitätsstatus, materialstatus, artikelstatus, bestellstatus, systemstatus, lifecycle, gbsta, lfsta, สถานะ"""
NOT_OF_THE_ROW = "payment, invoice, invoicing, billing, credit, customer, print, tax, zahlung, rechnung"
"""A status of these says nothing of what is still to deliver."""
CLOSED = """cancelled, canceled, cancel, canc, cncl, cxl, void, voided, deleted, closed, clsd, complete, completed,
    done, finished, ended, shipped, delivered, despatched, dispatched, fulfilled, invoiced, billed, pending billing,
    rejected, received, obsolete, inactive, teco, dlv, dlfl, storniert, storno, gelöscht, geschlossen, abgeschlossen,
    erledigt, geliefert, ausgeliefert, beliefert, versendet, versandt, fakturiert, abgesagt, abgelehnt, beendet,
    endgeliefert, annulliert, canx, completely processed, fully processed, ยกเลิก, annulé, annulée, clôturé,
    clôturée, soldé, soldée, fermé, fermée, livré, livrée, terminé, terminée, cancelado, cancelada, anulado, anulada,
    cerrado, cerrada, entregado, entregada, geannuleerd, gesloten, afgesloten, geleverd, vervallen, annullato, chiuso,
    evaso, consegnato, closed short, short closed, rel teco, rel dlv, rel cnf dlv, rel clsd, rel dlfl"""
FULFILLED = """delivered, shipped, despatched, dispatched, fulfilled, received, complete, completed, done, finished,
    processed, invoiced, billed, delivery, shipment, geliefert, ausgeliefert, beliefert, versendet, versandt, erledigt,
    abgeschlossen, fakturiert, livré, livrée, entregado, entregada, geleverd, consegnato, evaso"""
NOT_YET = "not, not yet, not fully, not completely, nothing, non, no, to be, awaiting, un, nicht, noch nicht, pas, niet"
ENTRY_DONE = "received, complete, completed, done, finished"
"""Said of an order, these may mean only that it has been taken down."""
ASIDES = """order, line, item, goods, and, per, fully, completely, in full, technically, manually, by customer,
    by the customer, by supplier, by the supplier, auftrag, position, und, voll, vollständig, komplett, technisch,
    vom kunden"""
"""Words that leave a status as it is. A slash reads as `per`."""
STOCK_ASIDES = """stock, goods, inventory, use, in, on, under, and, per, for sale, area, zone, bin, store, location,
    warehouse, wh, control, check, bestand, ware, lager, verwendbar, und, en"""
CHECKS = "qc, qa, qi, quality, inspection, prüfung"
PASSED = "passed, released, approved, accepted, ok"
PARTLY = """partly, partially, partial, part, pdlv, teilweise, teilgeliefert, teillieferung, teil, partiellement,
    partiel, partielle, parcialmente, parcial, deels, gedeeltelijk, parzialmente"""
NEGATIONS = "not, no, nothing, non, to be, nicht, un, awaiting, pas, niet"
OPEN = """open, opened, open order, new, released, rel, crtd, created, confirmed, firm, firmed, firm planned, approved,
    accepted, acknowledged, active, live, booked, entered, ordered, placed, scheduled, started, in progress, in process,
    being processed, processing, wip, in production, in transit, backorder, backordered, back order, late, overdue, due,
    pending, pending fulfillment, pending fulfilment, pending receipt, outstanding, allocated, picked, picking, ready,
    sale, sales order, purchase, purchase order, to deliver, to receive, ok, normal, urgent, rush, offen, neu,
    freigegeben, frei, bestätigt, aktiv, erfasst, angelegt, eröffnet, bestellt, in bearbeitung, in arbeit, unterwegs,
    rückstand, not processed, not yet processed, ouvert, ouverte, en cours, confirmé, confirmée, abierto, abierta,
    pendiente, confirmado, bevestigd, aperto, ready to ship, ready for dispatch, ready for delivery, pending approval,
    pending delivery, pending shipment, released to warehouse, pending billing/partially fulfilled,
    pending billing/partially received, rel prt, rel pcnf"""
UNFIRM = "quote, quotation, draft, rfq, inquiry, proposal, return, credit memo, angebot, anfrage, entwurf, retoure"
BLOCKED = """blocked, block, quarantine, quarantined, hold, held, qc, qa, qi, quality, inspection, restricted, damaged,
    defective, expired, rejected, scrap, scrapped, unavailable, non nettable, nonconforming, gesperrt, sperrbestand,
    sperrlager, sperre, quarantäne, qualitätsprüfung, prüfung, prüfbestand, ausschuss, abgelaufen, defekt,
    quar, locked, mrb, rejects, bloqué, bloquée, quarantaine, périmé, bloqueado, bloqueada, cuarentena, caducado,
    geblokkeerd, afgekeurd, bloccato, quarantena"""
USABLE = """available, unrestricted, free, released, ok, good, approved, passed, accepted, active, usable, saleable,
    sellable, nettable, on hand, in stock, normal, reserved, allocated, frei, verfügbar, freigegeben, reserviert,
    libre, disponible, vrij, beschikbaar, disponibile"""
DISCONTINUED = """discontinued, obsolete, inactive, delisted, deleted, archived, retired, phased out, end of life, eol,
    blocked, ausgelaufen, auslauf, auslaufartikel, inaktiv, gesperrt, gelöscht, eingestellt"""
CLOSING_FLAGS = f"""{CLOSED}, deletion, delete, cancellation, completely, löschkennzeichen, löschvormerkung, loekz,
    endlieferung, endlieferkennzeichen, erledigtkennzeichen, elikz"""
REJECTION = """reason for rejection, rejection reason, cancellation reason, cancel reason, cancelled on,
    cancellation date, absagegrund, stornogrund, stornodatum"""
GONE_ON = """shipped, delivered, despatched, dispatched, completed, closed, actual delivery, actual ship,
    actual shipping, actual finish, actual end, actual goods issue, geliefert, versandt, erledigt,
    ist lieferdatum, istende"""
"""Above dates, which only finished rows have."""
HOLD_FLAGS = "hold, block, blocked, stopped, liefersperre, gesperrt, sperre"
WITHDRAWN = """cancelled, canceled, deleted, closed, void, suspended, withdrawn, storniert, gelöscht, geschlossen,
    annulé, annulée, cancelado, cancelada, anulado, geannuleerd"""
OUT_OF_USE = """down, stopped, out of service, out of order, decommissioned, mothballed, on hold, locked, stillgelegt,
    außer betrieb, bloqué, bloquée, inactif, hors service, bloqueado, bloqueada, inactivo, geblokkeerd, inactief"""
ALSO_KINDS = "normal, urgent, rush, new, sale, sales order, purchase, purchase order, finished, good, quality"

OPEN_QUANTITY = """open, outstanding, remaining, remainder, remain, balance, to deliver, to ship, to receive,
    to be delivered, still to, undelivered, unshipped, quantity due, due quantity, left, offen, offene, offenemenge,
    restmenge, rest, noch zu liefern, ausstehend"""
DELIVERED = """delivered, shipped, despatched, dispatched, fulfilled, received, produced, completed, finished, done,
    issued, delivery quantity, geliefert, gelieferte, ausgeliefert, versandt, gutmenge, wareneingang, we menge,
    gr quantity, dlvd, delvd, shpd, sent, called off"""
CANCELLED = "cancelled, canceled, storniert, stornierte, stornomenge"
ORDERED = "ordered, order quantity, original, auftragsmenge, bestellmenge, bestellt"
QUANTITY = f"""quantity, menge, units, pieces, pcs, stück, confirmed, bestätigt, bestätigte, returned, returns,
    invoiced, backorder, backordered, liefermenge, deliv, adjustment, uplift,
    {OPEN_QUANTITY}, {DELIVERED}, {CANCELLED}"""
NO_QUANTITY = """value, amount, price, cost, net, revenue, eur, usd, gbp, weight, date, day, days, no, number, id, wert,
    betrag, preis, datum, gewicht, per, je, pro, percent"""
ON_HAND = "stock, inventory, on hand, bestand, available, verfügbar, on order, in transit, incoming"
ON_ORDER = "on order, on po, on purchase order, in transit, incoming, inbound, bestellbestand, im zulauf, zulauf"
ARRIVAL = """eta, arrival, arrives, expected, due, receipt date, delivery date, next delivery, liefertermin,
    lieferdatum, zugangsdatum, ankunft"""
STORE = "warehouse, whse, wh, depot, dc, store, site, plant, lager, hauptlager, außenlager, zentrallager, werk"
FREE_STOCK = "unrestricted, available, free, usable, frei, verfügbar"
RESERVED = "reserved, allocated, committed, reserviert"
PAST_DUE = """past due, pastdue, overdue, backlog, arrears, late, backorder, backorders, back orders, prior, earlier,
    rückstand, rückstände, überfällig, verzug, past, brought forward, carried forward, carried over, carry over,
    übertrag, vortrag"""
WEEK_ENDING = """week ending, weeks ending, week end, week ended, weekending, wk ending, wk end, end of week, w/e,
    week to, period end, period ending, wochenende, woche bis, woche endend, woche endet"""
PLACE = """warehouse, whse, wh, location, loc, sloc, bin, lot, batch, serial, pallet, site, plant, depot, store, dc,
    subinventory, lager, lagerort, lagerplatz, charge, werk, standort"""
BUYER = """customer, client, account, channel, market, region, country, segment, retailer, sold to, ship to, sales org,
    territory, warehouse, depot, dc, location, kunde, kundengruppe, kundenname, kanal, vertriebsweg, vertriebskanal,
    markt, land, auftraggeber"""
PROSE = """description, name, text, note, notes, comment, comments, remark, remarks, customer, supplier, vendor,
    bezeichnung, kurztext, materialkurztext, beschreibung, bemerkung, kommentar, kunde, lieferant"""
HARMLESS = """price, cost, costs, value, amount, revenue, margin, discount, tax, vat, duty, commission, weight, volume,
    length, width, height, density, abv, fat, size, no, nr, number, id, ean, gtin, pos, position, seq, sequence,
    rank, year, age, priority, rush, urgent, export, paid, printed, organic, allergen, vegan, kosher, halal, abc,
    group, category, brand, country, region, bin, aisle, location, warehouse, plant, batch, lot, service level, preis,
    kosten, wert, betrag, rabatt, mwst, gewicht, nummer, werk, lagerort, charge, prix, coût, valeur, montant, remise,
    poids, precio, coste, valor, importe, descuento, peso, prijs, waarde, bedrag, korting, netpr, netwr, posnr,
    promo, promotion, campaign, event, holiday, weekend, season, seasonal, aktion"""
"""Under these, flags, shares and figures say nothing of how much to make."""

WHOLE_DEMAND = """total demand, gross requirements, gross requirement, total requirements, gross demand, gesamtbedarf,
    bruttobedarf"""
FORECAST = """forecast, forecasted demand, fcst, demand, sales plan, requirements, requirement, prognose, bedarf,
    absatzplan, absatz, planprimärbedarf, primärbedarf, vorplanung"""
BOOKED = """customer orders, sales orders, booked orders, actual orders, firm orders, open orders, actual demand,
    kundenaufträge, kundenauftrag, auftragsbestand"""
ABOUT_DEMAND = """cover, coverage, net, budget, actuals, history, last year, prior year, previous, accuracy, error,
    variance, reichweite, nettobedarf, vorjahr"""
"""Beside a word for demand, these name a figure that is not the demand to plan."""
NO_DEMAND = f"""production, planned, mps, master schedule, supply, receipts, receipt, replenishment, replenish, stock,
    inventory, balance, on hand, available, atp, pab, produktion, produktionsplan, bestand, endbestand, lagerbestand,
    anfangsbestand, planbestand, zugang, zugänge, planaufträge, {ABOUT_DEMAND}"""
VERSION = "version, scenario, key figure, measure, kennzahl, szenario"

UNIT = """unit, units, uom, um, u/m, unit of measure, unit of measure code, uom code, sales unit, sales uom, order unit,
    order uom, selling unit, quantity unit, purchase unit, stock unit, base unit, base unit of measure, base uom,
    bun, su, oun, alternative unit, alternative unit of measure, alt unit, alt uom, aun, einheit, einheitencode, me,
    mengeneinheit, verkaufseinheit, vme, vrkme, bme, ame, basismengeneinheit, alternativmengeneinheit, packaging,
    meins"""
UNIT_NAMES = {
    "": "st, stck, stuck, pce, item, items, no, nos, pièce, pièces, unité, unités, "
    "unidad, unidades, ud, uds, stuk, stuks",
    "cases": "cas, ca, kar, kt, krt, karton, kartons, kiste, kisten, bx, ct, outer, outers, ve, vpe, caisse, "
    "caisses, colis, caja, cajas, doos, cartone, cartoni",
    "pallets": "pal, pl, plt, palette, paletten, palettes, palet, palets",
    "packs": "pk, pak, pck, packung",
    "dozen": "dozen, dozens, dz, doz, dutzend",
    "grams": "g, gram, grams",
}
"""Beyond those of `vocabulary.QUANTITY_UNITS`."""
FIXED_SIZES = {("tonnes", "kg"): 1000, ("kg", "tonnes"): 0.001, ("grams", "kg"): 0.001, ("dozen", ""): 12,
               ("hectolitres", "litres"): 100}  # fmt: skip
PACK_SIZE = """pack size, case pack, packing quantity, conversion, conversion factor, uom factor, factor, faktor,
    umrechnung, umrechnungsfaktor, gebindegröße, inhalt, quantity per unit of measure, menge pro einheit, numerator,
    zähler, ratio"""
DENOMINATOR = "denominator, nenner"
BASE_QUANTITY = "base quantity, basismenge, per quantity, bom quantity, output quantity, batch quantity"

SCRAP = "scrap, waste, wastage, reject, rejects, loss, spoilage, shrinkage, ausschuss, ausschussquote, schwund, ausss"
YIELD = (
    "yield, fpy, quality, good parts, good share, right first time, ausbeute, gutanteil, qualitätsrate, qualitätsgrad"
)
OEE = "oee, overall equipment effectiveness, gae, gesamtanlageneffektivität"
EFFICIENCY = "efficiency, eff, performance, effizienz, wirkungsgrad, leistungsgrad, zeitgrad"
AVAILABILITY = "availability, uptime, utilisation, utilization, verfügbarkeit, nutzungsgrad"
FACTOR = f"""factor, faktor, multiplier, coefficient, conversion, probability, wahrscheinlichkeit, cavities, cavity,
    kavitäten, number of machines, no of machines, anzahl maschinen, price unit, preiseinheit, {SCRAP}, {YIELD}, {OEE},
    {EFFICIENCY}, {AVAILABILITY}"""
MOULD = "mould, mold, tool, die, tooling, werkzeug, werkzeugnummer, form"
MOULD_CHANGE = """mould change, mold change, tool change, die change, mould changeover, mold changeover,
    tool changeover, mould setup, mold setup, tool setup, werkzeugwechsel, werkzeugwechselzeit, formwechsel"""
