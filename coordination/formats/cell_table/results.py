"""Checked cells as JSON, as a table and as GeoJSON."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from coordination.arrangement.assessment import Assessment, LineResult, Verdict, WorstPoint
from coordination.arrangement.cell import Cell
from coordination.arrangement.storage import dump
from coordination.formats.cell_table.columns import COLUMNS
from coordination.formats.table.spreadsheet import XLSX_TYPE, write_csv, write_xlsx

CONTENT_TYPES = {"xlsx": XLSX_TYPE, "csv": "text/csv; charset=utf-8", "geojson": "application/geo+json"}

Result = tuple[Cell, Assessment, Mapping[str, object]]
"""A checked cell, and the values of the caller's own columns."""

_PARAMETERS = [column.name for column in COLUMNS if column.name in Cell.__dataclass_fields__]
_RESULTS = (
    "coordination",
    "coordination_verdict",
    "margin_db",
    "pci_use",
    "pci_verdict",
    "border_field_dbuv_m",
    "border_limit_dbuv_m",
    "inner_field_dbuv_m",
    "inner_limit_dbuv_m",
    "operators_arrangement",
)


def result_json(cell: Cell, assessment: Assessment, warnings: Iterable[object] = ()) -> dict[str, Any]:
    """One cell of `assess --json`. `warnings` are those of its reader."""
    return {
        "ref": cell.ref,
        "country": cell.country,
        "coordination": assessment.coordination.outcome.value,
        "pci": assessment.pci.outcome.value,
        "synchronised": assessment.synchronised,
        "warnings": list(map(str, [*warnings, *assessment.warnings])),
        "lines": {"border": _line(assessment.border), "inner": _line(assessment.inner)},
        "verdicts": {"coordination": _verdict(assessment.coordination), "pci": _verdict(assessment.pci)},
        "operators_arrangement": assessment.deviation.name if assessment.deviation else None,
        "readings": list(assessment.interpretations),
        "basis": dump(assessment.basis),
    }


def parameters(cell: Cell) -> dict[str, object]:
    """A cell under the names of the cell table's columns, with numbers and dates as such."""
    values = {name: getattr(cell, name) for name in _PARAMETERS}
    return values | {
        "technology": cell.technology.value,
        "pattern": cell.pattern.name if cell.pattern else "",
    }


def write_results(form: str, results: Iterable[Result], own_columns: Sequence[str], title: str) -> bytes:
    """One row or point for each cell, in a form of `CONTENT_TYPES`. The tables read back as cell tables."""
    header = keys(own_columns)
    table = rows(results, header)
    if form == "geojson":
        collection = {"type": "FeatureCollection", "features": [_point(header, row) for row in table]}
        return json.dumps(collection, ensure_ascii=False, default=lambda day: day.isoformat()).encode()
    return write_xlsx(header, table, title) if form == "xlsx" else write_csv(header, table)


def write_cells(form: str, cells: Iterable[Cell]) -> bytes:
    """A plain cell table, as "xlsx" or "csv"."""
    table = (list((parameters(cell) | {"pci": " ".join(map(str, cell.pci))}).values()) for cell in cells)
    return write_xlsx(_PARAMETERS, table, "Cells") if form == "xlsx" else write_csv(_PARAMETERS, table)


def keys(own_columns: Sequence[str]) -> list[str]:
    return ["ref", *own_columns, *_RESULTS, *(name for name in _PARAMETERS if name != "ref")]


def rows(results: Iterable[Result], header: Sequence[str]) -> Iterator[list[object]]:
    for cell, assessment, own in results:
        found = (
            assessment.coordination.outcome.value,
            str(assessment.coordination.sentence),
            _rounded(assessment.coordination.margin_db),
            assessment.pci.outcome.value,
            str(assessment.pci.sentence),
            _rounded(assessment.border.worst.field_dbuv_m),
            _rounded(assessment.border.limit_dbuv_m),
            _rounded(assessment.inner.worst.field_dbuv_m),
            _rounded(assessment.inner.limit_dbuv_m),
            assessment.deviation.name if assessment.deviation else "",
        )
        values = {**own, **dict(zip(_RESULTS, found, strict=True)), **parameters(cell)}
        values["pci"] = " ".join(map(str, cell.pci))
        yield [values[name] for name in header]


def _point(header: Sequence[str], row: Sequence[object]) -> dict[str, Any]:
    values = dict(zip(header, row, strict=True))
    position = [values["longitude"], values["latitude"]]
    return {"type": "Feature", "geometry": {"type": "Point", "coordinates": position}, "properties": values}


def _line(line: LineResult) -> dict[str, Any]:
    worst = _worst(line.worst)
    return {
        "field_dbuv_m": worst.pop("field_dbuv_m"),
        "limit_dbuv_m": _rounded(line.limit_dbuv_m),
        "margin_db": _rounded(line.margin_db),
        **worst,
        "worst_on_land": _worst(line.worst_on_land) if line.worst_on_land else None,
    }


def _worst(point: WorstPoint) -> dict[str, Any]:
    return {
        "field_dbuv_m": _rounded(point.field_dbuv_m),
        "latitude": round(point.latitude, 6),
        "longitude": round(point.longitude, 6),
        "distance_km": round(point.distance_km, 3),
        "sea_km": round(point.sea_km, 3),
        "at_sea": point.at_sea,
    }


def _verdict(verdict: Verdict) -> dict[str, Any]:
    return {
        "sentence": str(verdict.sentence),
        "item": verdict.item or None,
        "line": verdict.line,
        "limit_dbuv_m": _rounded(verdict.limit_dbuv_m),
        "margin_db": _rounded(verdict.margin_db),
    }


def _rounded(decibels: float | None) -> float | None:
    return None if decibels is None else round(decibels, 2)
