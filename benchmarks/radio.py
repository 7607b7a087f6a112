"""The speed of the check against ITU's reference code, its cost with terrain, and its scaling.

Every time is processor time on one core, and every target is a ratio within this run.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np

from benchmarks import radio_inputs as inputs
from coordination.arrangement.assessment import Assessment
from coordination.arrangement.cell import Cell
from coordination.arrangement.check import Context, assess_many
from coordination.radio.p1546 import field_strength
from coordination.radio.terrain import Terrain

WALKED = ("LV-VALKA-1", "LV-KOLKA-1", "EE-TORVA-1")  # a border town, the coast, and inland


@dataclass(frozen=True)
class Result:
    name: str
    value: float
    detail: str
    at_least: float = -np.inf
    at_most: float = np.inf

    @property
    def met(self) -> bool:
        return self.at_least <= self.value <= self.at_most

    def __str__(self) -> str:
        target = f"at least {self.at_least:g}" if self.at_least > 0 else f"at most {self.at_most:g}"
        return f"{'ok  ' if self.met else 'MISS'} {self.name}: {self.value:.5g} ({target}); {self.detail}"


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    start = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - start) / repeats


def seconds_a_cell(cells: list[Cell], context: Context, repeats: int = 1) -> float:
    return seconds(lambda: list(assess_many(cells, context)), repeats) / len(cells)


def run_reference(batches: list[dict[str, Any]], checkout: Path, python: str) -> tuple[float, list[float]]:
    paths = [
        {name: value.item(row) if isinstance(value, np.ndarray) else value for name, value in batch.items()}
        for batch in batches
        for row in range(len(batch["h1_m"]))
    ]
    command = [python, "-I", str(Path(__file__).with_name("radio_reference.py")), str(checkout)]
    done = subprocess.run(command, input=json.dumps(paths), capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{done.stderr}\nThe reference failed. --reference-python needs NumPy 1.x and Matplotlib.")
    answer = json.loads(done.stdout)
    return answer["seconds"], answer["fields"]


def against_reference(checkout: Path, python: str) -> Iterator[Result]:
    context, cells = Context(), inputs.sample_cells()
    batches = [batch for cell in cells if cell.ref in WALKED for batch in inputs.walk(cell, context)]
    theirs_s, theirs = run_reference(batches, checkout, python)
    ours = np.concatenate([field_strength(**batch) for batch in batches])
    yield Result(
        "Difference from the reference, dB",
        np.abs(ours - theirs).max(),
        f"{len(ours):,} paths",
        at_most=0.001,
    )

    ours_s = seconds(lambda: [field_strength(**batch) for batch in batches], repeats=200)
    detail = f"{ours_s / len(ours) * 1e9:.0f} ns against {theirs_s / len(ours) * 1e6:.0f} µs"
    yield Result("A path, times the reference's speed", theirs_s / ours_s, detail, at_least=1000)

    seconds_a_cell(cells, context)  # loads the lines
    cell_s, walk_s = seconds_a_cell(list(inputs.sites(6000)), context), theirs_s / len(WALKED)
    detail = f"{cell_s * 1e3:.2f} ms, or {1 / cell_s:.0f} cells a second, against {walk_s:.2f} s"
    yield Result("A cell, times the reference's speed", walk_s / cell_s, detail, at_least=10_000)


def with_terrain() -> Result:
    cells = inputs.sample_cells()
    with tempfile.TemporaryDirectory() as folder:
        inputs.write_terrain(Path(folder))
        list(assess_many(cells[:3], Context(terrain=Terrain(folder))))  # compiles the loops, or loads them
        hilly_s = seconds_a_cell(cells, Context(terrain=Terrain(folder)))
    level_s = seconds_a_cell(cells, Context(), repeats=5)
    detail = f"{hilly_s * 1e3:.0f} ms a cell, with the first reading of the tiles"
    return Result("With terrain, times the cost without", hilly_s / level_s, detail, at_most=50)


def scaling() -> Result:
    """Each tenth of the large run alternates with a small run, so that both meet the same load."""
    few, many = (list(inputs.network(len(inputs.sample_cells()) * times)) for times in (4, 40))
    large_run, kept = assess_many(many, Context()), list[Assessment]()
    few_s, many_s = [], 0.0
    for _ in range(10):
        few_s.append(seconds(lambda: list(assess_many(few, Context()))))
        many_s += seconds(lambda: kept.extend(islice(large_run, len(few))))
    detail = f"{len(kept):,} cells against {len(few):,}"
    return Result("Ten times the cells, times the time", many_s / mean(few_s), detail, at_most=11)


def measure(checkout: Path | None, python: str) -> Iterator[Result]:
    if checkout:
        yield from against_reference(checkout, python)
    else:
        print("Not measured: the speed against ITU's reference, which needs --reference DIR.", flush=True)
    yield scaling()
    yield with_terrain()


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.radio", description=__doc__)
    parser.add_argument("--reference", type=Path, help="a checkout of github.com/eeveetza/Py1546")
    parser.add_argument(
        "--reference-python", default=sys.executable, help="a Python with NumPy 1.x and Matplotlib"
    )
    options = parser.parse_args()
    if options.reference and not (options.reference / "src" / "Py1546" / "P1546.py").is_file():
        parser.error(f"{options.reference} is not a checkout of Py1546")
    missed = False
    for result in measure(options.reference, options.reference_python):
        print(result, flush=True)
        missed |= not result.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
