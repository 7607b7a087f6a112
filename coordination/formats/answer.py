"""The file that travels with a reply, from which the requester's installation fills in its form."""

from dataclasses import dataclass
from typing import Literal

from coordination.formats import json_files

MAX_BYTES = 20_000_000


@dataclass(frozen=True, kw_only=True)
class CellAnswer:
    ref: str
    round: int
    outcome: Literal["agreed", "agreed_with_conditions", "refused", "question"]
    text: str = ""


@dataclass(frozen=True, kw_only=True)
class Answer:
    format: Literal["coordination-reply-1"] = "coordination-reply-1"
    reference: str  # the requester's
    cells: tuple[CellAnswer, ...]


def write_answer(answer: Answer) -> bytes:
    return json_files.write(answer)


def read_answer(data: bytes) -> Answer | None:
    """None for any other file: the officer then reads the letter and fills in the form."""
    return json_files.read(Answer, data, MAX_BYTES)
