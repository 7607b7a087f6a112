"""The file that travels with a reply, from which the requester's installation fills in its form."""

from dataclasses import dataclass, field
from typing import Any, Literal

from coordination.arrangement.conditions import Conditions
from coordination.formats import json_files
from coordination.formats.problems import BadInput
from coordination.formats.reply.conditions import limits_from_json
from coordination.words import in_english

MAX_BYTES = 20_000_000


@dataclass(frozen=True, kw_only=True)
class CellAnswer:
    ref: str
    round: int
    outcome: Literal["agreed", "agreed_with_conditions", "refused", "question"]
    text: str = ""  # with the limits in words, since release 1.0.0 reads nothing below this
    limits: dict[str, Any] = field(default_factory=dict, hash=False)
    own_text: str = ""  # where there are limits: the text without them

    @property
    def conditions(self) -> Conditions:
        """Only the whole text, unless every limit is understood."""
        try:
            conditions = Conditions(self.own_text, limits_from_json(self.limits))
        except BadInput:
            return Conditions(self.text)
        return conditions if conditions.limits else Conditions(self.text)


@in_english()
def conditions_json(conditions: Conditions) -> dict[str, Any]:
    """Those keys of a CellAnswer."""
    own_text = conditions.text if conditions.limits else ""
    return {"text": conditions.wording, "limits": conditions.limits.as_json(), "own_text": own_text}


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
