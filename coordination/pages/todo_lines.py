"""The lines of the first page, and folding those about one matter into one."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date

from coordination.words import Statement

AT_MOST = 50  # tasks of each kind, the most pressing first; the lists have the rest


@dataclass(frozen=True, kw_only=True)
class Task:
    """A line on the first page."""

    title: Statement | str
    url: str
    detail: Statement | str = ""
    due: date | None = None
    urgent: bool = False
    matter: str = ""  # what it is about: a case's reference or a page's address, by default `url`
    aside: Statement | str = (
        ""  # its sentence within another line about the same matter, by default the title
    )
    asides: tuple[Statement | str, ...] = ()  # those of the tasks that were folded into this one


def one_for_each_matter(tasks: Iterable[Task]) -> list[Task]:
    """A matter's first task takes in the others, with the earliest date and the urgency of any."""
    lines: dict[str, Task] = {}
    for task in tasks:
        matter = task.matter or task.url
        first = lines.get(matter)
        lines[matter] = _folded(first, task) if first else task
    return list(lines.values())


def _folded(first: Task, other: Task) -> Task:
    return replace(
        first,
        asides=tuple(dict.fromkeys((*first.asides, other.aside or other.title))),
        due=min(filter(None, (first.due, other.due)), default=None),
        urgent=first.urgent or other.urgent,
    )
