"""The developer's pages are true to the source."""

import re

from docs import api
from tests.conftest import ROOT

EXAMPLE = (ROOT / "docs" / "adding-a-rule.md").read_text(encoding="utf-8")


def test_the_python_reference_is_current():
    assert api.PAGE.read_text(encoding="utf-8") == api.current_page(), "Run python -m docs.api"


def test_the_worked_example_quotes_the_source():
    excerpts = re.findall(r"^`([\w/]+\.py)`\n\n```python\n(.*?)```", EXAMPLE, re.M | re.S)
    assert len(excerpts) == EXAMPLE.count("```python")
    for name, code in excerpts:
        assert " ".join(code.split()) in " ".join((ROOT / name).read_text(encoding="utf-8").split()), name


def test_the_worked_example_names_every_file_of_its_rule():
    named = {ROOT / name for name in re.findall(r"`([\w/]+\.py)`", EXAMPLE)}
    sources = (path for top in ("solver", "io_excel", "lotline", "gui") for path in (ROOT / top).rglob("*.py"))
    rule = re.compile(r"\bmax_lots\b|MaxLots|Max lots per period")
    assert {path for path in sources if rule.search(path.read_text(encoding="utf-8"))} <= named
    assert all(path.is_file() for path in named)
