import random
import threading

from solver.model.linear import Model
from solver.thesis.incumbents import newest_solution, watching

WHOLE = b"Objective 7\n# Columns -2\n 1 0\n 2.5 3\n"


def test_a_solution_counts_only_once_it_is_written_in_full():
    text = WHOLE + b"Objective 4\r\n# Columns -1\r\nx 12 1\r\n"
    for end in range(len(text)):
        values, length = newest_solution(text[:end], 4)
        if end < len(WHOLE):
            assert (values, length) == (None, 0)
        else:
            assert (values.tolist(), length) == ([1, 0, 0, 2.5], len(WHOLE))
    assert newest_solution(text, 4)[0].tolist() == [0, 12, 0, 0]


def test_the_bundled_highs_writes_solutions_as_they_are_read(tmp_path):
    draw, model = random.Random(1), Model()
    items = [model.variable(upper=1, cost=-draw.randint(50, 99), integer=True) for _ in range(15)]
    for _ in range(3):
        model.row([(item, draw.randint(1, 99)) for item in items], upper=250)
    seen = []
    arrived = threading.Condition()

    def note(values):
        with arrived:
            seen.append(round(values @ model.cost))
            arrived.notify()

    with watching(str(tmp_path), len(items), note) as settings:
        best = round(model.solve(settings=settings).objective)
        with arrived:
            assert arrived.wait_for(lambda: best in seen, timeout=30)


def test_a_solve_goes_on_without_a_file_that_cannot_be_made(tmp_path):
    with watching(str(tmp_path / "gone"), 1, print) as settings:
        assert settings == {}
