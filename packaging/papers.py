"""The two documents that stand beside the program: the guide as a web page, and the third-party notices."""

import base64
import re
import sys
from importlib.metadata import distribution
from pathlib import Path

_HERE = Path(__file__).resolve().parent
_DOCS = _HERE.parent / "docs"
_PAGES = ("guide", "changing-plans", "daily", "floor", "service", "sources", "workbook", "importing", "command-line")
_STYLE = """
body { font: 16px/1.55 "Segoe UI", sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em; color: #1c2128 }
h1, h2 { color: #1f3a5f } section + section { border-top: 2px solid #1f3a5f; margin-top: 4em }
img { max-width: 100%; border: 1px solid #d9dce1 } pre { background: #f3f4f6; padding: 1em; overflow-x: auto }
table { border-collapse: collapse } th, td { border-bottom: 1px solid #d9dce1; padding: .3em .8em; text-align: left }
"""


def guide_page() -> str:
    """The user's pages in one file, pictures included."""
    from markdown_it import MarkdownIt

    markdown = MarkdownIt().enable("table")
    texts = {page: (_DOCS / f"{page}.md").read_text(encoding="utf-8") for page in _PAGES}
    body = "".join(f'<section id="{page}">{markdown.render(text)}</section>' for page, text in texts.items())
    body = re.sub(r"<h([23])>(.*?)</h", lambda found: f'<h{found[1]} id="{_anchor(found[2])}">{found[2]}</h', body)
    body = re.sub(r'<a href="([\w./-]+)\.md(#[\w-]+)?">(.*?)</a>', _link, body, flags=re.DOTALL)
    body = re.sub(r'src="([^"]+\.png)"', lambda found: f'src="data:image/png;base64,{_picture(found[1])}"', body)
    return f'<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Lotline</title><style>{_STYLE}</style>{body}'


def _anchor(heading: str) -> str:
    return re.sub(r"<.*?>|&\w+;|[^\w -]", "", heading).lower().replace(" ", "-")


def _link(found: re.Match[str]) -> str:
    page, heading, words = found.groups()
    return f'<a href="{heading or "#" + page}">{words}</a>' if page in _PAGES else words


def _picture(name: str) -> str:
    return base64.b64encode((_DOCS / name).read_bytes()).decode()


def shipped_packages() -> list[str]:
    pins, _ = (_HERE / "windows-requirements.txt").read_text(encoding="utf-8").split("# Build tools")
    return re.findall(r"^([\w.-]+)==", pins, re.MULTILINE)


def third_party_notices() -> str:
    """Lotline's licence, what the shipped packages' licence files leave out, and then each of those files."""
    parts = {"Lotline": _text(_HERE.parent / "LICENSE")}
    parts["Third-party notices"] = _text(_HERE / "licences" / "overview.txt")
    python = (
        Path(sys.base_prefix) / "LICENSE.txt"
        if sys.platform == "win32"
        else Path(re.__file__).parents[1] / "LICENSE.txt"
    )
    parts[f"Python {sys.version.split()[0]}"] = _text(python)
    for name in [*shipped_packages(), "pyinstaller"]:
        package = distribution(name)
        paths = [path for path in package.files or () if re.search(r"dist-info/.*(LICEN|COPYING|NOTICE)", str(path))]
        if not paths and not name.lower().startswith(("pyside6", "shiboken6")):
            raise FileNotFoundError(f"{name} comes with no licence file.")
        texts = [_text(Path(str(path.locate()))) for path in paths]
        parts[f"{name} {package.version}"] = "\n\n".join(texts) or "See LGPL-3.0 below."
    parts |= kept_licences()
    return "".join(f"{'=' * 79}\n{title}\n{'=' * 79}\n\n{text}\n\n" for title, text in parts.items())


def kept_licences() -> dict[str, str]:
    """Those that no wheel carries."""
    return {path.stem: _text(path) for path in sorted((_HERE / "licences").glob("*-*.txt"))}


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").strip()
