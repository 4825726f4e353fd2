"""What is typed into a date field is read whole, or refused."""

from datetime import datetime

import pytest

from gui.widgets.date_fields import DAY_AND_CLOCK, DateField
from gui.widgets.forms import Form


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("2027-03-04 14:00", datetime(2027, 3, 4, 14)),
        ("14:00", datetime(2027, 3, 2, 14)),
        ("25-03-2027", datetime(2027, 3, 25)),
        ("31-04-2027", None),
        ("2027-05-20 06:00", None),
        ("14", None),
    ],
)
def test_typed_digits_are_read_whole_or_refused(user, typed, meant):
    field = DateField(datetime(2027, 3, 2, 6), DAY_AND_CLOCK, [datetime(2027, 3, 1), datetime(2027, 4, 10)])

    def act(form):
        user.press("Ctrl+A")
        user.type(typed)
        user.press("Tab")
        seen.append((field.moment if form.confirm.isEnabled() else None, typed in form.refusal.text()))
        form.reject()

    seen = []
    user.fill(act)
    Form(user.window, "Add downtime", "Add", {"&From": field}).ask()
    assert seen == [(meant, meant is None)]
