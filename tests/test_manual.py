import re

import pytest

from tests.samples import ROOT

DOCS, CODE = ROOT / "docs", ROOT / "coordination"
INDEX, MAP = DOCS / "index.md", DOCS / "maintainers" / "map.md"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def anchors(text):
    titles = re.findall(r"^#+ (.+)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def links(page):
    return re.findall(r"\[([^]]*)]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))


def paths(page):
    """What stands between backticks and has the form of a path in the checkout."""
    spans = re.findall(r"`(?!/|\.\./)([\w./]+)`", page.read_text("utf-8"))
    return {span for span in spans if "/" in span or span.endswith((".py", ".toml"))}


def exists(path):
    """A name with no folder, such as `todo.py`, stands for that file in any package."""
    in_any_package = "/" not in path.rstrip("/") and any(CODE.glob(f"*/{path.rstrip('/')}"))
    return (ROOT / path).exists() or (CODE / path).exists() or in_any_package


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_its_file_heading_or_test(page):
    for label, path, anchor in links(page):
        target = page.parent / path if path else page
        assert target.is_file(), path
        if anchor:
            assert anchor in anchors(target.read_text("utf-8")), f"{path}#{anchor}"
        if label.startswith("`test_"):
            assert f"def {label.strip('`')}(" in target.read_text("utf-8"), label


def test_the_index_lists_every_page_of_the_manual():
    assert {DOCS / path for _, path, _ in links(INDEX)} == set(DOCS.rglob("*.md")) - {INDEX}


@pytest.mark.parametrize("name", ["architecture.md", "map.md", "recipes.md"])
def test_every_path_that_maintainers_are_sent_to_exists(name):
    named = paths(MAP.parent / name)
    assert named
    assert sorted(path for path in named if not exists(path)) == []


def test_the_map_names_a_file_of_every_package():
    packages = {file.parent.name for file in CODE.glob("*/__init__.py")}
    assert packages - {path.split("/")[0] for path in paths(MAP)} == set()


def test_every_page_that_the_code_cites_exists():
    files = [*CODE.rglob("*.py"), *(ROOT / "templates").rglob("*.*"), *(ROOT / "docker").iterdir()]
    cited = {path for file in files for path in re.findall(r"docs/[\w/-]+\.md", file.read_text("utf-8"))}
    assert cited
    assert sorted(path for path in cited if not (ROOT / path).is_file()) == []
