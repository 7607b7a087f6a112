"""What the readers of the three formats share."""

from typing import Any

ERROR, NO_RESULT, NOT_CALCULATED = "error", "no result", "not calculated"

Range = tuple[tuple[int, int], tuple[int, int]]
"""The row and column indexes of two corners."""

Fault = tuple[str, int, int, str]
"""A sheet's name, a row's number, a column's index and the cause, for a value that the file lacks."""

Remark = tuple[int, str]
"""A column's index, and a comment on one of its cells or the words of their number format."""


def parsed(data: bytes) -> Any:
    from lxml import etree

    return etree.fromstring(data, etree.XMLParser(resolve_entities=False))


def attributes_of(element: Any) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}
