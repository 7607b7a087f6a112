import tomllib
from importlib.resources import files

import pytest

from coordination.arrangement.storage import load
from coordination.arrangement.treaty import Treaty

TEXT = files("coordination.arrangement").joinpath("treaty.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ("negotiable = true", "negotible = true", "negotible"),
        ("[[pci_levels]]", "[[pci_level]]", "pci_level"),
        ('parties = ["LVA"]', 'parties = ["LAT"]', "LAT"),
        ('party = "EST"', 'party = "ETS"', "ETS"),
    ],
)
def test_misspelt_key_or_party_in_the_treatys_data_is_named(right, wrong, named):
    with pytest.raises(ValueError, match=named):
        load(Treaty, tomllib.loads(TEXT.replace(right, wrong, 1)))
