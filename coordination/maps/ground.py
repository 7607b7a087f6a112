"""What lies under every map: the land, the border, the inner lines and the names."""

from functools import lru_cache
from typing import Any

from django.utils.translation import gettext as _

from coordination.arrangement.treaty import LineTerms, Treaty
from coordination.radio import places
from coordination.radio.geography import Geography
from coordination.words import say


def ground(geography: Geography, treaty: Treaty) -> dict[str, Any]:
    km = treaty.lines.inner_km
    legend = {"border": _("Border"), "inner": _("%(km)s km from the border") % {"km": f"{km:g}"}}
    legend |= {c: str(say("map.inner_line", km=km, country=treaty.country(c))) for c in treaty.parties}
    names = {code: str(say("map.country", country=treaty.country(code))) for code in treaty.parties}
    return _layers(geography, treaty.lines) | {"legend": legend, "countries": names}


@lru_cache(maxsize=4)
def _layers(geography: Geography, lines: LineTerms) -> dict[str, Any]:
    layers = geography.map_layers(lines.inner_km, lines.sea_border)
    towns = [[town.latitude, town.longitude, town.name, town.population or 0] for town in places.places()]
    return layers | {"towns": towns, "attribution": f"{layers['attribution']} · {places.ATTRIBUTION}"}
