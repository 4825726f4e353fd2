import json
import shutil
from xml.etree import ElementTree

import numpy as np
import pytest

from benchmarks import quality
from benchmarks.daily.mornings import mornings
from benchmarks.huge import generated_plant
from benchmarks.measure import Task, measure_all
from benchmarks.thesis.chart import Panel, line_chart
from benchmarks.thesis.page import DOCS_PAGE, benchmarked, with_results
from benchmarks.thesis.plants import cut_down, validity_instance, workbook
from benchmarks.variants import variant
from io_excel import read_book
from resources import examples
from solver import Options, Plan, Run, evaluate
from solver.scheduling.supply import plan_with_supply
from tests.solver.brute_force import optimum
from tests.solver.plants import line, plant, product, run


@pytest.mark.parametrize("example", examples()[:3], ids=lambda example: example.path.stem)
def test_a_scaled_workbook_gives_the_scaled_plan_the_scaled_cost(example):
    book = read_book(example.path)
    runs = [[run(next(iter(each.rates)), (1, 1, 50)), run(max(each.rates), (2, 1, 70))] for each in book.problem.lines]
    plan = plan_with_supply(book.problem, tuple(map(tuple, runs)))
    in_grams = tuple(
        tuple(Run(made, tuple(lot._replace(quantity=lot.quantity * 1000) for lot in lots)) for made, lots in each)
        for each in runs
    )
    before = evaluate(book.problem, plan)
    after = evaluate(variant(book, costs=7, quantities=1000).problem, Plan(in_grams, plan.external * 1000))
    assert after.costs == pytest.approx({kind: 7 * cost for kind, cost in before.costs.items()})
    assert after.used == pytest.approx(before.used)
    assert [breach.rule for breach in after.breaches] == [breach.rule for breach in before.breaches]


@pytest.mark.parametrize("strict", [True, False])
def test_strict_periods_can_be_set_either_way(strict):
    assert variant(read_book(examples()[2].path), strict).problem.strict_periods is strict


def test_the_baseline_solves_several_lines_and_declines_a_large_plant():
    products = [product(4, 4, holding_cost=1), product(3, 8, holding_cost=2)]
    small = plant(products, *[line([6, 6], 1, 20, starting_product=0)] * 2, strict_periods=True)
    tasks = [
        Task(problem, Options(method="glsp"), baseline="textbook") for problem in (small, generated_plant(200, 52, 8))
    ]
    solved, declined = measure_all(tasks)
    assert solved.end.cost == pytest.approx(optimum(small).cost)
    assert (declined.end, declined.without_plan) == (None, "too large")


def test_the_quality_command_flags_a_bound_above_the_best_known_cost(shared, tmp_path, capsys):
    folder = tmp_path / "bench"
    folder.mkdir()
    shutil.copy(shared / "check_plan.py", tmp_path)
    for name in ("right", "wrong"):
        shutil.copy(shared / "bench" / "glsp" / "isik-3x3.xlsx", folder / f"{name}.xlsx")
    (folder / "values.csv").write_text("file,best_known,proven\nright.xlsx,2384,yes\nwrong.xlsx,1000,no\n")
    assert (
        quality.main([str(folder), "--threads", "1", "--baseline", "textbook", "--json", str(tmp_path / "out.json")])
        == 1
    )
    runs = json.loads((tmp_path / "out.json").read_text())["workbooks"]
    for method in ("best", "textbook"):
        assert (runs["right"][method]["faults"], runs["right"][method]["at"]["60"]["ratio"]) == ([], pytest.approx(1))
        assert "is above the known cost 1,000.00" in runs["wrong"][method]["faults"][0]
    assert "| right | 1.0000 | 1.0000 |" in capsys.readouterr().out


def test_the_generated_plant_is_repeatable_and_every_product_has_a_line():
    problem = generated_plant(100, 26, 4, seed=3)
    assert problem == generated_plant(100, 26, 4, seed=3) != generated_plant(100, 26, 4, seed=4)
    pace = [np.mean([each.rates[p].time_per_unit for each in problem.lines if p in each.rates]) for p in range(100)]
    assert 0.7 < pace @ problem.demand.mean(axis=1) / (4 * 168) < 0.95


def test_problems_cut_from_the_thesis_keep_its_changeovers():
    whole, cut = workbook("stress6"), cut_down(workbook("stress6"), 4, 8)
    assert (cut.demand.shape, cut.lines[0].max_lots) == ((4, 30), 8)
    assert cut.lines[0].changeover(3, 1) == whole.lines[0].changeover(3, 1)
    assert validity_instance(1).external_cost.shape == validity_instance(1).demand.shape == (3, 3)


def test_results_replace_only_their_own_section_of_the_docs():
    page = DOCS_PAGE.read_text(encoding="utf-8") + "After."
    rewritten = with_results(with_results(page, "Old figures."), "New figures.")
    assert rewritten.startswith(page[: page.index("<!-- results")]) and rewritten.endswith("After.")
    assert "New figures." in rewritten and "Old figures." not in rewritten
    with pytest.raises(ValueError, match="needs the lines"):
        with_results("No markers.", "")


@pytest.mark.parametrize("name", [*(f"scn{number}" for number in range(1, 9)), "stress6", "stress8"])
def test_the_thesis_s_page_has_the_figures_of_the_benchmarks(name):
    row = next(row for row in DOCS_PAGE.read_text(encoding="utf-8").splitlines() if row.startswith(f"| {name} |"))
    cost, gap = benchmarked(name)
    assert row.endswith(f"| {cost:,.0f} | {100 * gap:.1f} % |")


def test_the_chart_puts_dearer_plans_higher_and_no_plan_on_top():
    chart = ElementTree.fromstring(line_chart("A < B", [Panel("one", "size", (4, 8, 16), {"glsp": [1, 30, None]})]))
    heights = [float(marker.get("cy")) for marker in chart.findall("{*}g/{*}circle")]
    assert heights[0] > heights[1] > heights[2]


def test_a_dairy_that_is_updated_each_morning_does_not_drift_from_the_ledger(tmp_path):
    dairy = read_book(next(example.path for example in examples() if example.path.stem == "dairy"))
    found = list(mornings(dairy, 4, Options(time_limit=0.3, threads=1), tmp_path))
    assert max(max(each.stock_drift, each.order_drift) for each in found) < 1e-6
    assert found[0].log_entries < found[-1].log_entries
