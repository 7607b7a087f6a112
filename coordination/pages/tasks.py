from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, kw_only=True)
class Task:
    """A line on the first page."""

    title: str
    url: str
    detail: str = ""
    due: date | None = None
    urgent: bool = False
