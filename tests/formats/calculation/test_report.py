import pytest
from lxml import etree

from coordination.arrangement.check import Context, assess
from coordination.formats.calculation.layout import Calculation
from coordination.formats.calculation.plots import field_plot, profile_plot
from coordination.formats.calculation.site_map import site_map
from tests.radio.awkward import awkward_cell


@pytest.mark.parametrize("seed", range(8))
def test_whatever_the_cell_its_drawings_stay_inside_their_frames(seed):
    cell = awkward_cell(seed)
    calculation = Calculation(cell, assess(cell, Context()), Context())
    plots = [plot(line, 420) for line in calculation.lines for plot in (field_plot, profile_plot)]
    for figure in (*plots, site_map(calculation, 420)):
        points = " ".join(etree.fromstring(figure.svg()).xpath("//@points")).split()
        across, down = zip(*(map(float, point.split(",")) for point in points), strict=True)
        assert 0 <= min(across) <= max(across) <= figure.width
        assert 0 <= min(down) <= max(down) <= figure.height
