"""The map of the register."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.gzip import gzip_page

from coordination.maps.responses import compact_json
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.register.listing import CellFilter, register_of
from coordination.workbench import register_map


@allow(Role.VIEWER)
def page(request: SignedIn) -> HttpResponse:
    chosen = _chosen(request)
    return render(request, "workbench/register_map.html", {"form": chosen.form, "count": chosen.qs.count()})


@allow(Role.VIEWER)
@gzip_page
def cells(request: SignedIn) -> HttpResponse:
    groups = register_map.groups(_chosen(request).qs)
    return compact_json({"groups": groups, "cell_url": reverse("register:cell", args=[0])})


def _chosen(request: SignedIn) -> CellFilter:
    """The register's own search, without its choice of order."""
    chosen = CellFilter(request.GET, register_of(request.user.party))
    del chosen.filters["sort"]
    return chosen
