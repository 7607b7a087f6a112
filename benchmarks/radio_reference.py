"""Times ITU's reference code on the paths in standard input. It runs in the reference's own interpreter."""

import functools
import importlib
import json
import sys
import time
from typing import Any


def main() -> None:
    sys.path.insert(0, f"{sys.argv[1]}/src")
    reference: Any = importlib.import_module("Py1546.P1546")
    reference.Exceltables = functools.cache(reference.Exceltables)  # or it builds them again for every path

    def field(path: dict[str, Any]) -> float:
        zones = {zone: km for zone, km in (("Land", path["land_km"]), ("Cold", path["sea_km"])) if km > 0}
        receiver = (path["rx_height_m"], 10, path["rx_area"].title())
        radio = (path["frequency_mhz"], path["time_percent"], path["h1_m"], *receiver)
        # With terrain declared known and h1 given for both ranges, the reference takes h1 as it is.
        rest = (1, 50, 500, 1, path["tx_height_m"], path["h1_m"])
        return float(reference.bt_loss(*radio, list(zones.values()), list(zones), *rest)[0])

    paths = json.load(sys.stdin)
    field(paths[0])
    start = time.process_time()
    fields = [field(path) for path in paths]
    json.dump({"seconds": time.process_time() - start, "fields": fields}, sys.stdout)


if __name__ == "__main__":
    main()
