"""The ground of every map, and the map of the register."""

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import conditional_page

from coordination.arrangement.treaty import Treaty
from coordination.assessments.basis import context_of
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.radio.geography import Geography
from coordination.register.listing import CellFilter, register_of
from coordination.treaty.borders import current_geography
from coordination.treaty.versions import treaty_on
from coordination.words import say
from coordination.workbench import maps, register_map
from coordination.workbench.views.cell import own_assessment

_COMPACT = {"separators": (",", ":"), "ensure_ascii": False}


@allow(Role.VIEWER)
@cache_control(private=True, no_cache=True)
@gzip_page
@conditional_page
def layers(request: SignedIn, pk: int | None = None) -> HttpResponse:
    """Today's lines, or those on which an assessment was made."""
    if pk is None:
        return _layers(current_geography(), treaty_on(timezone.localdate()))
    context = context_of(own_assessment(request, pk).assessment.basis)
    return _layers(context.geography, context.treaty)


@allow(Role.VIEWER)
def page(request: SignedIn) -> HttpResponse:
    chosen = _chosen(request)
    return render(request, "workbench/register_map.html", {"form": chosen.form, "count": chosen.qs.count()})


@allow(Role.VIEWER)
@gzip_page
def cells(request: SignedIn) -> HttpResponse:
    return JsonResponse({"groups": register_map.groups(_chosen(request).qs)}, json_dumps_params=_COMPACT)


def _chosen(request: SignedIn) -> CellFilter:
    """The register's own search, without its choice of order."""
    chosen = CellFilter(request.GET, register_of(request.user.party))
    del chosen.filters["sort"]
    return chosen


def _layers(geography: Geography, treaty: Treaty) -> HttpResponse:
    km = f"{treaty.lines.inner_km:g}"
    legend = {"border": _("Border"), "inner": _("%(km)s km from the border") % {"km": km}}
    for code in treaty.parties:
        legend[code] = str(
            say("cell_page.inner_line", km=treaty.lines.inner_km, country=treaty.country(code))
        )
    return JsonResponse(maps.ground(geography, treaty.lines) | {"legend": legend}, json_dumps_params=_COMPACT)
