import re

import pytest

from tests.samples import ROOT

DOCS, CODE = ROOT / "docs", ROOT / "coordination"
INDEX, MAP = DOCS / "index.md", DOCS / "maintainers" / "map.md"
CONVENTIONS = "## What every package has"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def anchors(text):
    titles = re.findall(r"^#+ (.+)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles}


def links(page):
    return re.findall(r"\[([^]]*)]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))


def paths(text):
    """What stands between backticks and has the form of a path in the checkout."""
    spans = re.findall(r"`(?!/|\.\./)([\w./]+)`", text)
    return {span for span in spans if "/" in span or span.endswith((".py", ".toml"))}


def exists(path):
    """A name with no folder, such as `todo.py`, stands for that file in any package."""
    in_any_package = "/" not in path.rstrip("/") and any(CODE.glob(f"*/{path.rstrip('/')}"))
    return (ROOT / path).exists() or (CODE / path).exists() or in_any_package


def read_map():
    """The names of the conventions, the whole path of each entry, and the paths named in passing."""
    conventions, entries, mentions = set(), set(), set()
    heading = ""
    for line in MAP.read_text("utf-8").splitlines():
        if line.startswith("#"):
            heading = line
        elif line.startswith("- "):
            names, line = line.split(": ", 1)
            if heading == CONVENTIONS:
                conventions |= paths(names)
            else:
                folder = "".join(paths(heading))
                entries |= {folder + name for name in re.findall(r"`(.+?)`", names)}
        mentions |= paths(line)
    return conventions, entries, mentions


def sources():
    """Every module, script, stylesheet and TOML file, but for migrations and those that only import."""
    files = [file for file in CODE.rglob("*") if file.suffix in (".py", ".js", ".css", ".toml")]
    names = {file.relative_to(CODE).as_posix() for file in files if "migrations" not in file.parts}
    return {name for name in names if not name.endswith(("__init__.py", "__main__.py"))}


def falls_under(source, convention):
    return f"/{convention}" in source if convention.endswith("/") else source.endswith(f"/{convention}")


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


@pytest.mark.parametrize("name", ["architecture.md", "recipes.md"])
def test_every_path_that_maintainers_are_sent_to_exists(name):
    named = paths((MAP.parent / name).read_text("utf-8"))
    assert named
    assert sorted(path for path in named if not exists(path)) == []


def test_every_path_on_the_map_exists_just_where_the_map_says():
    _, entries, mentions = read_map()
    assert entries
    assert mentions
    missing = [path for path in entries | mentions if not ((CODE / path).exists() or (ROOT / path).exists())]
    assert sorted(missing) == []


def test_every_convention_of_the_map_is_followed_by_several_files():
    conventions, _, _ = read_map()
    files = sources()
    assert conventions
    assert sorted(name for name in conventions if sum(falls_under(file, name) for file in files) < 2) == []


def test_the_map_names_a_file_of_every_package():
    _, entries, _ = read_map()
    packages = {file.parent.name for file in CODE.glob("*/__init__.py")}
    assert packages - {path.split("/")[0] for path in entries} == set()


def test_every_source_file_is_on_the_map_by_its_name_its_folder_or_a_convention():
    """A heading's folder does not count, so a new module needs a line."""
    conventions, entries, _ = read_map()
    folders = tuple(entry for entry in entries if entry.endswith("/"))
    unnamed = {file for file in sources() - entries if not file.startswith(folders)}
    assert sorted(file for file in unnamed if not any(falls_under(file, name) for name in conventions)) == []


def test_every_page_that_the_code_cites_exists():
    files = [*CODE.rglob("*.py"), *(ROOT / "templates").rglob("*.*"), *(ROOT / "docker").iterdir()]
    cited = {path for file in files for path in re.findall(r"docs/[\w/-]+\.md", file.read_text("utf-8"))}
    assert cited
    assert sorted(path for path in cited if not (ROOT / path).is_file()) == []
