"""The English sentence for each kind of statement. They stand in `sentences.toml` beside the code.

A kind is a table's name and a key, as in `verdict.exceeds`. Its sentence names each fact in braces. A list
of two sentences is a singular and a plural, chosen by the fact `count`. Stored data names kinds and facts,
so a released kind is never renamed or removed, and its sentence gains no place.
"""

import tomllib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

Sentence = str | list[str]


def files() -> list[Path]:
    package = Path(__file__).resolve().parent.parent
    return sorted([*package.glob("*/sentences.toml"), *package.glob("*/*/sentences.toml")])


def in_file(file: Path) -> Iterator[tuple[str, Sentence]]:
    for table, sentences in tomllib.loads(file.read_text("utf-8")).items():
        for key, sentence in sentences.items():
            yield f"{table}.{key}", sentence


@cache
def by_kind() -> dict[str, Sentence]:
    return dict(pair for file in files() for pair in in_file(file))
