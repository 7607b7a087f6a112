"""A page of the manual as HTML."""

import posixpath
import re
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path

from django.conf import settings
from markdown_it import MarkdownIt
from markdown_it.token import Token

_markdown = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Page:
    html: str
    sections: list[tuple[str, str]]  # each main heading's anchor and text


@cache
def files() -> dict[str, Path]:
    """Every page, without its .md, and every picture. The wheel holds docs/ inside the package."""
    folder = next(
        each for each in (settings.PACKAGE / "docs", settings.PACKAGE.parent / "docs") if each.is_dir()
    )
    found = (*folder.rglob("*.md"), *folder.rglob("*.png"))
    return {file.relative_to(folder).as_posix().removesuffix(".md"): file for file in found}


def page(name: str) -> Page:
    tokens = _markdown.parse(files()[name].read_text("utf-8"))
    headings = []
    for token, content in pairwise(tokens):
        token.attrs.pop("style", None)  # a column's alignment, which the content security policy forbids
        if token.type == "heading_open":
            text = "".join(each.content for each in content.children or ())
            token.attrSet("id", _anchor(text))
            headings.append((token.tag, text))
        if content.children:
            _relink(content.children, posixpath.dirname(name))
    html = _markdown.renderer.render(tokens, _markdown.options, {})
    html = html.replace("<table>", '<div class="scroll"><table>').replace("</table>", "</table></div>")
    return Page(html, [(_anchor(text), text) for tag, text in headings if tag == "h2"])


def _anchor(heading: str) -> str:
    """As GitHub makes it, so that one link serves both."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def _relink(tokens: list[Token], folder: str) -> None:
    """A link to another page loses its .md. One into the source, which is not served, becomes plain text."""
    for link in (each for each in tokens if each.type == "link_open"):
        path, mark, anchor = str(link.attrs["href"]).partition("#")
        name = path.removesuffix(".md")
        if posixpath.normpath(posixpath.join(folder, name)) in files():
            link.attrSet("href", name + mark + anchor)
        elif path and not path.startswith("https://"):
            del link.attrs["href"]
