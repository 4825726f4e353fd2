import multiprocessing
import os
import threading
import time
from functools import partial

import pytest

from lotline.child_process import NoAnswerError, answers_from_child
from solver import CannotSolveError


def answer_then(ending):
    yield os.getpid()
    if ending == "refuse":
        raise CannotSolveError("Not like this.")
    if ending == "crash":
        os._exit(1)
    time.sleep(60)


@pytest.mark.parametrize(("ending", "message"), [("refuse", "^Not like this.$"), ("crash", "crashed"), ("", "Stopped")])
def test_earlier_answers_stand_however_the_job_ends(ending, message):
    stop = threading.Event()
    answers = answers_from_child(partial(answer_then, ending), 60, stop)
    assert next(answers) != os.getpid()
    if not ending:
        stop.set()
    with pytest.raises(CannotSolveError, match=message):
        next(answers)


def test_a_job_that_overruns_is_ended():
    before, passed = set(multiprocessing.active_children()), []
    with pytest.raises(NoAnswerError, match="ended after 0.5 s"):
        list(answers_from_child(partial(answer_then, ""), 0.5, on_progress=passed.append))
    assert passed == sorted(passed)
    assert set(multiprocessing.active_children()) <= before
