"""The ground of every map, and the map of the register."""

import json

from django.http import HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import conditional_page

from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.revisions.versions import treaty_on
from coordination.register.context import current_geography


@allow(Role.VIEWER)
@cache_control(private=True, no_cache=True)
@gzip_page
@conditional_page
def layers(request: SignedIn) -> HttpResponse:
    treaty = treaty_on(timezone.localdate())
    lines = treaty.lines
    inside = _("%(km)g km inside %(country)s")
    legend = {
        code: inside % {"km": lines.inner_km, "country": p.country} for code, p in treaty.parties.items()
    }
    legend |= {"border": _("Border"), "inner": _("%(km)g km from the border") % {"km": lines.inner_km}}
    ground = current_geography().map_layers(lines.inner_km, lines.sea_border)
    return HttpResponse(json.dumps(ground | {"legend": legend}), content_type="application/json")
