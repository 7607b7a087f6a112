"""What mending a cell costs beside its check. Times are processor time on one core."""

import sys
import tempfile
from pathlib import Path

from benchmarks import radio_inputs as inputs
from benchmarks.radio import Result, seconds, seconds_a_cell
from coordination.arrangement.assessment import Coordination
from coordination.arrangement.check import Context, assess_many
from coordination.arrangement.mending import mend
from coordination.radio.terrain import Terrain


def cost(name: str, context: Context, count: int) -> Result:
    """Every cell of the list is over a level, so none lowers the mean by needing nothing."""
    cells = list(inputs.sites(count))
    checked = zip(cells, assess_many(cells, context), strict=True)
    over = [cell for cell, found in checked if found.coordination.outcome == Coordination.REQUIRED]
    mend(over[:3], context)  # builds the indexes of the land
    before_s = seconds_a_cell(over, context, repeats=3)
    mend_s = seconds(lambda: mend(over, context)) / len(over)
    check_s = (before_s + seconds_a_cell(over, context, repeats=3)) / 2
    detail = f"{mend_s * 1e3:.1f} ms against {check_s * 1e3:.2f} ms, for {len(over)} cells over a level"
    return Result(f"Mending a cell {name}, times its check", mend_s / check_s, detail, at_most=100)


def main() -> None:
    results = [cost("without terrain", Context(), 900)]
    with tempfile.TemporaryDirectory() as folder:
        inputs.write_terrain(Path(folder))
        results.append(cost("with terrain", Context(terrain=Terrain(folder)), 120))
    print(*results, sep="\n")
    sys.exit(not all(result.met for result in results))


if __name__ == "__main__":
    main()
