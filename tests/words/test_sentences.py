"""Each use of `say` is checked against its sentence here, since most are reached only by rare input."""

import ast
import re
from collections import Counter
from functools import cache
from pathlib import Path
from string import Formatter

from coordination.words import sentences

ROOT = Path(__file__).parents[2]


def places(sentence):
    forms = [sentence] if isinstance(sentence, str) else ["{count}", *sentence]
    return {name for form in forms for _, name, _, _ in Formatter().parse(form) if name is not None}


@cache
def uses():
    """Each use's place, kind and names of facts. None stands for what the code does not spell out."""
    found = []
    for file in (ROOT / "coordination").rglob("*.py"):
        for call in ast.walk(ast.parse(file.read_text())):
            if isinstance(call, ast.Call) and getattr(call.func, "id", "") == "say":
                facts = {keyword.arg for keyword in call.keywords}
                found += [
                    (f"{file}:{call.lineno}", kind, None if None in facts else facts)
                    for kind in kinds_in(call.args[0])
                ]
    for file in (ROOT / "templates").rglob("*.*"):
        for kind, rest in re.findall(r'\{% say "([\w.]+)"( .*?)%\}', file.read_text()):
            found.append((str(file), kind, set(re.findall(r"(\w+)=", rest))))
    return found


def kinds_in(node):
    if isinstance(node, ast.IfExp):
        return kinds_in(node.body) + kinds_in(node.orelse)
    return [node.value if isinstance(node, ast.Constant) else None]


def test_every_statement_has_a_sentence_and_gives_each_of_its_places():
    known = sentences.by_kind()
    wrong = [
        (place, kind)
        for place, kind, facts in uses()
        if kind and (kind not in known or (facts is not None and not places(known[kind]) <= facts))
    ]
    assert uses()
    assert wrong == []


def test_no_kind_has_two_sentences():
    kinds = Counter(kind for file in sentences.files() for kind, _ in sentences.in_file(file))
    assert [kind for kind, count in kinds.items() if count > 1] == []


def test_every_place_is_named():
    unnamed = [
        kind for kind, each in sentences.by_kind().items() if not all(map(str.isidentifier, places(each)))
    ]
    assert unnamed == []


def test_every_file_of_sentences_is_found():
    assert sentences.files() == sorted((ROOT / "coordination").rglob("sentences.toml"))
