"""The file that travels with a reply, from which the requester's installation fills in its form."""

import json
from dataclasses import dataclass
from typing import Literal

from coordination.arrangement.storage import dump, load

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
    return json.dumps(dump(answer), ensure_ascii=False, indent=2).encode()


def read_answer(data: bytes) -> Answer | None:
    """None for any other file: the officer then reads the letter and fills in the form."""
    if len(data) > MAX_BYTES:
        return None
    try:
        return load(Answer, json.loads(data))
    except (ValueError, RecursionError):
        return None
