import re
from itertools import takewhile

from coordination.arrangement.check import Context, assess
from coordination.arrangement.interpretations import INTERPRETATIONS
from tests.samples import ROOT, cell


def test_the_manual_lists_every_interpretation_in_the_words_of_the_pages():
    sections = re.split(
        r"^### ", (ROOT / "docs/lawyers/interpretations.md").read_text(encoding="utf-8"), flags=re.MULTILINE
    )
    listed = [" ".join(section.split("\n## ")[0].split()) for section in sections[1:]]
    listed = [re.sub(r"\[(.*?)\]\(.*?\)", r"\1", text) for text in listed]
    assert listed == [f"{each.title} {each.text}" for each in INTERPRETATIONS.values()]


def test_a_result_names_each_interpretation_on_which_it_depends():
    offshore = cell(
        country="EST",
        latitude=57.8,
        longitude=23.25,
        synchronised=False,
        azimuth_deg=None,
        mechanical_tilt_deg=2,
    )
    assert assess(offshore, Context()).interpretations == tuple(
        takewhile(lambda key: key != "receipt", INTERPRETATIONS)
    )
