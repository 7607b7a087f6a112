"""Rewrites the prepared geography, after its sources or their handling have changed.

python -m coordination.arrangement.prepare_geography
"""

from coordination.arrangement.treaty import signed
from coordination.radio import prepared
from coordination.radio.geography import prepare, shipped

if __name__ == "__main__":
    lines = signed().lines
    prepared.write(prepare(lines.inner_km, lines.sea_border), shipped().digest)
