"""One small plant, as a planner would write it in each language of the vocabulary. The wordings are model-written."""

from datetime import datetime, time

import pytest

from io_excel import read_book, vocabulary
from io_excel.reading.answers import Answers
from io_excel.reading.dates import WrittenDate, spelt
from io_excel.reading.importer import Importer
from io_excel.reading.words import COLUMN_WORDS, column_for, phrases, units_in
from io_excel.weekdays import in_short, weekdays
from resources import VOCABULARY
from tests.io_excel.reading.sheets import xlsx

# A line for each sheet, with its name and headers. The last has two statuses and the days of two shifts.
WORDINGS = {
    "en": """Products, Product, Units per hour, Holding cost, Opening stock
        Orders, Order, Product, Delivery date, Quantity, Delivered quantity, Status
        Shifts, Line, Day, Start, End
        Changeovers, From, To, Changeover time (min)
        Open, Cancelled, Monday to Friday, Saturday""",
    "de": """Artikel, Artikelnr., Leistung (Stück/h), Lagerhaltungskosten, Lagerbestand
        Kundenaufträge, Auftrag, Artikelnr., Liefertermin, Auftragsmenge, Gelieferte Menge, Status
        Schichtplan, Linie, Wochentag, Beginn, Ende
        Rüstzeiten, Von, Nach, Rüstzeit (Minuten)
        offen, storniert, Montag bis Freitag, Samstag""",
    "fr": """Articles, Code article, Cadence (pièces/heure), Coût de stockage, Stock initial
        Commandes, N° commande, Code article, Date de livraison, Qté commandée, Qté livrée, Statut
        Horaires, Ligne, Jour, Début, Fin
        Changements de série, De, Vers, Temps de changement (min)
        En cours, Annulée, lundi au vendredi, samedi""",
    "es": """Artículos, Código de artículo, Unidades por hora, Coste de almacenamiento, Existencias
        Pedidos, Nº pedido, Artículo, Fecha de entrega, Cantidad pedida, Cantidad entregada, Estado
        Turnos, Línea, Día, Hora de inicio, Hora de fin
        Cambios de formato, Desde, Hasta, Tiempo de cambio (minutos)
        Pendiente, Cancelado, lunes a viernes, sábado""",
    "pt": """Produtos, Código do produto, Peças por hora, Custo de estocagem, Estoque atual
        Pedidos de venda, Pedido, Produto, Data de entrega, Quantidade, Qtd. entregue, Situação
        Turnos, Linha, Dia da semana, Início, Fim
        Tempos de troca, De, Para, Tempo de troca (min)
        Em aberto, Cancelado, segunda a sexta, sábado""",
    "it": """Articoli, Codice articolo, Pezzi/ora, Costo di stoccaggio, Giacenza
        Ordini clienti, N. ordine, Articolo, Data consegna, Q.tà ordinata, Q.tà consegnata, Stato
        Turni, Linea, Giorno, Inizio, Fine
        Cambi formato, Da prodotto, A prodotto, Tempo di cambio (minuti)
        Aperto, Annullato, lunedì-venerdì, sabato""",
    "nl": """Artikelen, Artikelcode, Stuks per uur, Voorraadkosten, Voorraad
        Verkooporders, Ordernummer, Artikelcode, Leverdatum, Aantal, Aantal geleverd, Status
        Ploegen, Lijn, Dag, Begintijd, Eindtijd
        Omsteltijden, Van, Naar, Omsteltijd (minuten)
        Openstaand, Geannuleerd, maandag tot en met vrijdag, zaterdag""",
    "th": """สินค้า, รหัสสินค้า, ชิ้นต่อชั่วโมง, ต้นทุนการเก็บรักษา, ยอดคงเหลือ
        คำสั่งซื้อ, เลขที่คำสั่งซื้อ, รหัสสินค้า, กำหนดส่ง, จำนวน, จำนวนที่ส่งแล้ว, สถานะ
        กะการทำงาน, สายการผลิต, วัน, เวลาเริ่ม, เวลาสิ้นสุด
        เวลาเปลี่ยนรุ่น, จาก, เป็น, เวลาเปลี่ยนรุ่น (นาที)
        รอส่ง, ยกเลิก, วันจันทร์ถึงวันศุกร์, วันเสาร์""",
    "zh": """物料, 物料编码, 每小时产量, 库存成本, 期初库存
        销售订单, 订单号, 物料编码, 交货日期, 订单数量, 已交数量, 订单状态
        班次, 产线, 星期, 开始时间, 结束时间
        换型时间, 前产品, 后产品, 换型时间(分钟)
        未完成, 已取消, 周一至周五, 星期六""",
    "zh-traditional": """產品, 料號, 產量（件/小時）, 庫存成本, 現有庫存
        客戶訂單, 訂單編號, 料號, 交期, 數量, 已出貨數量, 狀態
        班別, 產線, 星期, 開始時間, 結束時間
        換線時間, 從, 到, 換線時間（分鐘）
        未結案, 作廢, 週一至週五, 週六""",
    "ja": """品目マスタ, 品目コード, 時間当たり生産数, 保管費, 現在庫
        受注一覧, 受注番号, 品目コード, 納期, 受注数量, 出荷済数量, ステータス
        シフト, ライン, 曜日, 開始時刻, 終了時刻
        段取り時間, 切替前, 切替後, 段取り時間（分）
        未完了, キャンセル, 月～金, 土曜日""",
}


def read(folder, language):
    *heads, (live, cancelled, week, saturday) = (line.strip().split(", ") for line in WORDINGS[language].splitlines())
    bodies = (
        [["P1", 120, 0.5, 40], ["P2", 80, 0.25, 15]],
        [
            ["S1", "P1", datetime(2027, 1, 8), 500, 120, live],
            ["S2", "P2", datetime(2027, 1, 13), 300, 0, live],
            ["S3", "P1", datetime(2027, 1, 15), 900, 0, cancelled],
            ["S4", "P2", datetime(2027, 1, 22), 450, 50, live],
        ],
        [["L1", week, time(6), time(14)], ["L1", saturday, time(8), time(12)]],
        [["P1", "P2", 45], ["P2", "P1", 90]],
    )
    sheets = {name: [headers, *rows] for (name, *headers), rows in zip(heads, bodies, strict=True)}
    path = xlsx(folder / f"{language}.xlsx", sheets)
    periods = next(question for question in Importer(path).interpret(Answers()).questions if "length" in question.key)
    return read_book(path, answers=Answers().choosing(periods.key, "weeks"))


def test_the_english_plant_counts_what_is_still_to_deliver(tmp_path):
    orders = read(tmp_path, "en").tables["Orders"]
    assert [row[orders.headers.index("Quantity")] for row in orders.rows] == [380, 300, 400]


@pytest.mark.parametrize("language", [language for language in WORDINGS if language != "en"])
def test_the_plant_reads_as_in_english(tmp_path, language):
    assert read(tmp_path, language).problem == read(tmp_path, "en").problem


def test_every_language_has_a_plant():
    assert {path.stem for path in VOCABULARY.glob("*.toml")} <= set(WORDINGS)


@pytest.mark.parametrize("table", [*COLUMN_WORDS, "settings"])
def test_no_word_names_two_columns_equally_well(table):
    named = {}
    for column, words in (COLUMN_WORDS.get(table) or vocabulary.section(table)).items():
        for word in phrases(words).items():
            named.setdefault(word, []).append(column)
    shared = {word for (word, _), columns in named.items() if len(columns) > 1}
    # Business Central heads both parents and components with "No.".
    assert shared == ({"no"} if table == "Components" else set())


@pytest.mark.parametrize(
    ("header", "per"),
    [
        ("件/小时", "hours"),
        ("小时产量", "hours"),
        ("每分钟产量", "minutes"),
        ("生産速度（個/分）", "minutes"),
        ("1時間あたり生産数", "hours"),
        ("อัตราการผลิต (ชิ้น/ชม.)", "hours"),
        ("Stundenleistung", "hours"),
    ],
)
def test_a_rate_names_its_time(header, per):
    assert (column_for("Products", header)[0], units_in(header).per) == ("Rate", per)


def test_the_japanese_for_time_names_hours_only_as_a_unit():
    assert [units_in(header).time for header in ("時間", "段取り時間", "段取り時間(時間)")] == [None, None, "hours"]


@pytest.mark.parametrize(
    ("text", "date"),
    [
        ("2027年1月4日", WrittenDate(2027, 1, 4)),
        ("2027年1月4日 星期一", WrittenDate(2027, 1, 4)),
        ("2027/1/4（月）", WrittenDate(2027, 1, 4)),
        ("1月4日", WrittenDate(None, 1, 4)),
        ("12月", WrittenDate(None, 12)),
        ("十二月", WrittenDate(None, 12)),
        ("2027年第3周", WrittenDate(2027, week=3)),
        ("4 de outubro de 2027", WrittenDate(2027, 10, 4)),
        ("4 maggio 2027", WrittenDate(2027, 5, 4)),
        ("4 mrt 2027", WrittenDate(2027, 3, 4)),
    ],
)
def test_dates(text, date):
    assert spelt(text) == date


@pytest.mark.parametrize("text", ["ma-vr", "seg-sex", "lun-ven", "จ.-ศ.", "平日", "月曜から金曜", "星期一到星期五"])
def test_the_working_week(text):
    assert in_short(weekdays(text)) == "Mon-Fri"
