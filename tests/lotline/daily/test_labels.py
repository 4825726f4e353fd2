"""New headers continue the planner's, and state nothing that those do not imply."""

from datetime import date

import pytest

from lotline.daily.labels import next_label


def numbered(word, first, last):
    return "|".join(f"{word}{number}" for number in range(first, last + 1))


@pytest.mark.parametrize(
    ("present", "expected"),
    [
        ("W9 (01 Mar)|W10 (08 Mar)", "W11|W12"),
        ("KW 09 2027 01.03.|KW 10 2027 08.03.", "KW 11 2027|KW 12 2027"),
        ("24 Mar|31 Mar", "Next 1|Next 2"),
        ("P11 2027|P12 2027", "P1 2028|P2 2028"),
        ("P12 2027|P13 2027", "P1 2028|P2 2028"),
        ("P11|P12", "P13|P14"),
        ("Sprint 4 2027", "Sprint 5 2027|Sprint 6 2027"),
        ("Spring 2027|Summer 2027", "Next 1|Next 2"),
        ("FY2026|FY2027", "FY2028|FY2029"),
        ("Okt|Nov|Dez", "Jan|Feb"),
        ("Jan|Feb|Mrz|Apr", "Mai|Jun"),
        ("Jul|Aug", "Sep|Oct"),
        ("novembre 2027|décembre 2027", "janvier 2028|février 2028"),
        ("W1 2027", "W2 2027|W3 2027"),
        ("W08 2027", "W09 2027|W10 2027"),
        (numbered("Month ", 1, 12), "Month 13|Month 14"),
        (numbered("Month ", 7, 12), "Month 1|Month 2"),
        (numbered("W", 1, 52), "W53|W54"),
        (numbered("W", 2, 53), "W54|W55"),
        ("H1|H2", "H1 (2)|H2 (2)"),
    ],
    ids=lambda text: text[-20:],
)
def test_the_next_two_headers(present, expected):
    labels = present.split("|")
    for _ in range(2):
        labels.append(next_label(labels, date(2027, 11, 1)))
    assert labels[-2:] == expected.split("|")
