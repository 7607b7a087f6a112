"""Finds every message that the code, the templates and the files of sentences mark for translation."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils.translation import templatize

from coordination.arrangement.treaty import signed
from coordination.pages.language import CASES
from coordination.words import sentences

_SINGLE = {"_", "gettext", "gettext_lazy", "gettext_noop", "mark", "Term"}
_PLURAL = {"ngettext", "ngettext_lazy"}
_IN_CONTEXT = {"pgettext", "pgettext_lazy"}
_STRING = r"""u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
# Django's `templatize` blanks a template out, except for such calls.
_CALL = re.compile(rf"\b(?:_|n?p?gettext)\({_STRING}(?:, {_STRING})*(?:, count)?\)")


class Translatable(NamedTuple):
    english: str
    plural: str = ""
    context: str = ""


def messages(language: str) -> dict[Translatable, list[str]]:
    """Each message with the places where it is used, in the order of the files."""
    found: dict[Translatable, list[str]] = {}
    for place, message in (*_countries(language), *_in_sentences(), *_in_code(), *_in_templates()):
        if message.english and place not in found.setdefault(message, []):
            found[message].append(place)
    return found


def _countries(language: str) -> Iterator[tuple[str, Translatable]]:
    for party in signed().parties.values():
        yield (
            "arrangement/treaty.toml",
            Translatable(party.administration),
        )  # as it signs letters to operators
        for case in ("", *CASES.get(language, ())):
            yield "arrangement/treaty.toml", Translatable(party.country, context=case)


def _in_sentences() -> Iterator[tuple[str, Translatable]]:
    for file in sentences.files():
        for kind, sentence in sentences.in_file(file):
            yield kind, Translatable(sentence) if isinstance(sentence, str) else Translatable(*sentence)


def _in_code() -> Iterator[tuple[str, Translatable]]:
    for file in sorted(settings.PACKAGE.rglob("*.py")):
        if "migrations" not in file.parts:
            for message in _marked(file.read_text("utf-8")):
                yield file.relative_to(settings.PACKAGE).as_posix(), message


def _in_templates() -> Iterator[tuple[str, Translatable]]:
    folder: Path = settings.TEMPLATES[0]["DIRS"][0]  # type: ignore[index]
    for file in sorted(folder.rglob("*.*")):
        calls = _CALL.findall(templatize(file.read_text("utf-8"), origin=str(file)))
        for message in _marked("\n".join(calls)):
            yield file.relative_to(folder).as_posix(), message


def _marked(source: str) -> Iterator[Translatable]:
    calls = [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda each: (each.lineno, each.col_offset)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
        match [each.value if isinstance(each, ast.Constant) else None for each in call.args]:
            case [str(english)] if name in _SINGLE:
                yield Translatable(english)
            case [str(english), str(plural), *_] if name in _PLURAL:
                yield Translatable(english, plural)
            case [str(context), str(english)] if name in _IN_CONTEXT:
                yield Translatable(english, context=context)
