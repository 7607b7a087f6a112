"""Today's fields without terrain beside the release's, on seeded cells that are hard to get right."""

import json
import pickle
from collections.abc import Iterator

import numpy as np

from benchmarks.radio import Result
from benchmarks.release import Bench
from tests.radio.awkward import awkward_cell

# Both versions run this, on the same pickled cells.
_PRINT_FIELDS = """
import json, pathlib, pickle, sys
from coordination.arrangement.check import Context, assess_many

results = assess_many(pickle.loads(pathlib.Path(sys.argv[1]).read_bytes()), Context())
points = ((a.border.worst, a.border.worst_on_land or a.border.worst, a.inner.worst) for a in results)
print(json.dumps([[point.field_dbuv_m for point in three] for three in points]))
"""


def agreement(bench: Bench) -> Iterator[Result]:
    cells = [awkward_cell(seed) for seed in range(bench.sized(3000))]
    path = bench.folder / "awkward.pickle"
    path.write_bytes(pickle.dumps(cells))
    release, today = (
        np.array(json.loads(version.python("-c", _PRINT_FIELDS, path).output))
        for version in (bench.release, bench.today)
    )
    detail = f"{len(cells):,} awkward cells, {sum(bool(cell.pattern) for cell in cells):,} with a pattern"
    yield Result("Furthest under the release, dB", (release - today).max(), detail, at_most=0.05)
    # The release is 0.09 dB under the true peak of seed 1697, as tests/radio/test_search.py shows.
    yield Result("Furthest over the release, dB", (today - release).max(), detail, at_most=0.1)
