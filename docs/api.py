"""Writes api.md from the packages' `__all__`, signatures and docstrings: `python -m docs.api`."""

import ast
import inspect
from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from textwrap import dedent
from typing import Any

PAGE = Path(__file__).with_name("api.md")
_PACKAGES = ("lotline", "gui", "resources")
_OPENING = """# Python reference

This page is written by `python -m docs.api` from the source. `import lotline` gives a script all that it needs;
`solver` and `io_excel` offer their own parts of it under the same names. What is listed here
[keeps working in later releases](architecture.md#what-stays-the-same-between-releases).

```python
from lotline import Options, read_book, solve, write_plan

if __name__ == "__main__":  # solver processes import this file again
    book = read_book("plant.xlsx")
    result = solve(book.problem, Options(time_limit=20), start=book.plan)
    write_plan("plan.xlsx", book, result.evaluation, result)
```

Products, lines and periods are referred to by their positions, from 0. `Floats` is a numpy array, and times are in the
problem's `time_unit`. [The workbook reference](workbook.md) has the rules that the fields stand for.
"""


def current_page() -> str:
    parts = [_OPENING]
    for name in _PACKAGES:
        package = import_module(name)
        public = {each: getattr(package, each) for each in package.__all__}
        parts.append(f"## {name}\n")
        if constants := [f"`{each}`" for each, value in public.items() if not callable(value)]:
            parts.append(f"Constants: {', '.join(constants)}.\n")
        for kind, describe in ((inspect.isfunction, _function), (inspect.isclass, _class)):
            parts += [f"### {each}\n\n{describe(value)}" for each, value in public.items() if kind(value)]
    return "\n".join(parts)


def _source(value: Any) -> Any:
    return ast.parse(dedent(inspect.getsource(value))).body[0]


def _function(function: Any) -> str:
    node = _source(function)
    arguments, returns = ast.unparse(node.args).replace("=", " = "), ast.unparse(node.returns)
    return f"```python\n{node.name}({arguments}) -> {returns}\n```\n{_paragraph(node)}"


def _paragraph(node: Any) -> str:
    return f"\n{text}\n" if (text := ast.get_docstring(node)) else ""


def _class(kind: type) -> str:
    node = _source(kind)
    bases = [f"`{base.__name__}`" for base in kind.__bases__ if base is not object]
    text = (f"A {bases[0]}.\n" if bases else "") + _paragraph(node)
    if rows := [" | ".join(cell.replace("|", r"\|") for cell in row) for row in _members(node)]:
        text += "\n| Attribute | Type | Default | Note |\n|---|---|---|---|\n" + "".join(f"| {row} |\n" for row in rows)
    return text.lstrip("\n")


def _members(node: ast.ClassDef) -> Iterator[tuple[str, str, str, str]]:
    """Fields and plain properties. What is cached serves the solver."""
    for member, following in pairwise([*node.body, None]):
        if isinstance(member, ast.AnnAssign) and not (name := ast.unparse(member.target)).startswith("_"):
            note = following.value if isinstance(following, ast.Expr) else None
            text = str(note.value) if isinstance(note, ast.Constant) else ""
            yield f"`{name}`", _code(member.annotation), _default(member.value), " ".join(text.split())
        elif isinstance(member, ast.FunctionDef) and _is_property(member):
            text = " ".join((ast.get_docstring(member) or "").split())
            yield f"`{member.name}`", _code(member.returns), "read only", text


def _is_property(member: ast.FunctionDef) -> bool:
    return not member.name.startswith("_") and "property" in map(ast.unparse, member.decorator_list)


def _default(value: ast.expr | None) -> str:
    if isinstance(value, ast.Call) and ast.unparse(value.func) == "field":
        value = next((each.value for each in value.keywords if each.arg == "default"), None)
    return _code(value)


def _code(node: ast.expr | None) -> str:
    return f"`{ast.unparse(node)}`" if node else ""


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8", newline="\n")
