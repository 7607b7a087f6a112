"""100 requested cells weighed against 2,000 of ours, and against 20,000 with the same ones nearby."""

import argparse
import logging
import os
import sys
import tempfile
import time
from collections.abc import Iterator
from copy import copy
from itertools import islice
from typing import Any

import django
import numpy as np
import shapely
from django.utils import timezone

from benchmarks.radio import Result
from benchmarks.radio_inputs import sites
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, assess, assess_many
from coordination.formats.exchange import Entry, Submission
from coordination.radio.geodesy import to_map
from tests.installation import Installation

NEARBY, SIZES, REPEATS = 300, (2000, 20_000), 2
INLAND_M = 50_000


def inland(count: int) -> list[list[float]]:
    """Longitudes and latitudes, spread evenly over the rest of Latvia, its coast included."""
    geography = Context().geography
    places = np.random.default_rng(1).uniform((20.9, 55.6), (28.3, 58.1), (5 * count, 2))
    points, border = to_map(places), shapely.union_all(list(geography.border.values())).simplify(100)
    ours = geography.in_country("LVA", points) & geography.on_land(points)
    return places[ours & (shapely.distance(border, shapely.points(points)) > INLAND_M)][:count].tolist()


def measure(requested: int) -> Iterator[Result]:
    # Models can be imported only once the settings name the benchmark's own database.
    from coordination.assessments.models import StoredAssessment
    from coordination.assessments.storing import store
    from coordination.parties.models import Party
    from coordination.register.models import RegisteredCell
    from coordination.register.standing import freed, record
    from coordination.requests.models import RememberedReview
    from coordination.requests.outgoing.submission import submit_cells
    from coordination.requests.review import background, reviews

    now, latvia, estonia = timezone.now(), Party.objects.get(code="LVA"), Party.objects.get(code="EST")
    nearby, places = list(sites(NEARBY, "LVA")), inland(SIZES[-1] - NEARBY)
    stored = store(latvia, list(zip(nearby, assess_many(nearby, Context()), strict=True)), now)
    record(latvia, [freed(each, now) for each in stored], now)
    models = list(RegisteredCell.objects.select_related("assessment"))

    def grow(size: int) -> None:
        """Copies the cells nearby to places inland. A review reads our cells' parameters, and no result."""
        copies = []
        for number in range(RegisteredCell.objects.filter(country="LVA", party=latvia).count(), size):
            (longitude, latitude), cell = places[number - NEARBY], copy(models[number % NEARBY])
            cell.pk, cell.ref, cell.latitude, cell.longitude = None, str(number), latitude, longitude
            checked = copy(cell.assessment)
            checked.pk, checked.inputs = None, checked.inputs | {"latitude": latitude, "longitude": longitude}
            cell.assessment = checked
            copies.append(cell)
        StoredAssessment.objects.bulk_create([cell.assessment for cell in copies])
        RegisteredCell.objects.bulk_create(copies)

    loud = (cell for cell in sites(10 * requested, "EST") if _is_sent(cell))
    listed = Submission(entries=tuple(Entry(ref=cell.ref, cell=cell) for cell in islice(loud, requested)))
    sent = submit_cells(estonia, listed, name="cells.csv", reason="A benchmark", by=None, now=now)
    assert sent
    assert sent.cells.count() == requested

    def review() -> tuple[float, dict[str, Any]]:
        RememberedReview.objects.all().delete()
        start = time.process_time()
        found = reviews.as_json(background.whole(sent.request, now).rows())
        return time.process_time() - start, found

    runs = []
    for size in SIZES:
        grow(size)
        runs.append(min((review() for _ in range(REPEATS)), key=lambda run: run[0]))
    (small, few), (large, many) = runs
    pairs = [sum(len(cell["affected"]) for cell in found["cells"]) for found in (few, many)]
    detail = f"{small:.1f} and {large:.1f} s, for {pairs[0]} and {pairs[1]} pairs of cells with an effect"
    yield Result(
        f"Review of {requested} cells, against ten times the network", large / small, detail, at_most=2
    )


def _is_sent(cell: Cell) -> bool:
    return assess(cell, Context()).coordination.outcome != "not_required"


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.review", description=__doc__)
    parser.add_argument("--cells", type=int, default=100, help="in the request")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory(prefix="coordination-review-") as folder,
        Installation(folder) as installation,
    ):
        installation.init("LVA", "EST")
        os.environ.clear()
        os.environ.update(installation.env, DJANGO_SETTINGS_MODULE="coordination.site.settings")
        django.setup()
        logging.disable(logging.INFO)
        results = list(measure(options.cells))
    print(*results, sep="\n")
    return not all(result.met for result in results)


if __name__ == "__main__":
    sys.exit(main())
