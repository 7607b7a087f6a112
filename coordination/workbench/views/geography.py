"""The terrain and the border, for admins."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from coordination.assessments.context import current_terrain
from coordination.formats.limits import content_of
from coordination.formats.problems import BadInput
from coordination.pages.forms import errors_to, posted, refusal_as_message
from coordination.pages.responses import download
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.radio.geography import Geography
from coordination.radio.terrain import TerrainError
from coordination.treaty import borders
from coordination.treaty.borders import current_geography
from coordination.treaty.models import BorderChange
from coordination.treaty.versions import treaty_on
from coordination.workbench import geography_map
from coordination.workbench.forms import BorderUpload


@allow(Role.ADMIN)
def page(request: SignedIn) -> HttpResponse:
    form = BorderUpload(*posted(request))
    if form.is_valid():
        with errors_to(form):
            file = form.cleaned_data["file"]
            change = borders.preview(request.user.party, file.name, content_of(file), timezone.now())
            return redirect("workbench:border", change.pk)
    geography = current_geography()
    values = {
        "form": form,
        "digest": geography.digest,
        "lengths": geography_map.lengths_km(geography),
        "history": list(borders.adopted().select_related("party")),
        "waiting": borders.waiting().select_related("party").first(),
        "shared": request.user.party.neighbour().hosted,
    }
    return render(request, "workbench/geography.html", values | _terrain(geography))


@allow(Role.ADMIN)
@require_POST
def go_back(request: SignedIn, pk: int | None = None) -> HttpResponse:
    """Previews an earlier border, or the shipped one."""
    earlier = readable_or_404(request.user, borders.adopted(), pk=pk) if pk is not None else BorderChange()
    try:
        change = borders.preview(
            request.user.party, earlier.file_name, bytes(earlier.geojson), timezone.now()
        )
    except (ValidationError, BadInput) as refusal:
        messages.error(request, " ".join(getattr(refusal, "messages", [str(refusal)])))
        return redirect("workbench:geography")
    return redirect("workbench:border", change.pk)


@allow(Role.VIEWER, post=Role.ADMIN)  # the first page shows a proposal to all staff
def border(request: SignedIn, pk: int) -> HttpResponse:
    change = readable_or_404(request.user, BorderChange, pk=pk)
    if not (change.proposed_at or request.user.is_admin):
        raise PermissionDenied
    if request.method == "POST":
        _decide(request, change)
        return redirect("workbench:geography")
    old, new = current_geography(), borders.geography_of(change)
    shift = geography_map.greatest_shift(old, new)
    values = {
        "change": change,
        "in_use": old.digest == new.digest,
        "old": geography_map.lengths_km(old),
        "new": geography_map.lengths_km(new),
        "shift": shift,
        "features": geography_map.overlay(new, shift),
        "neighbour": request.user.party.neighbour(),
    }
    return render(request, "workbench/border.html", values)


@allow(Role.ADMIN)
def border_file(request: SignedIn, pk: int) -> HttpResponse:
    change = readable_or_404(request.user, BorderChange.objects.exclude(file_name=""), pk=pk)
    return download(bytes(change.geojson), change.file_name, "application/geo+json")


def _decide(request: SignedIn, change: BorderChange) -> None:
    with refusal_as_message(request):
        if "confirm" in request.POST:
            borders.confirm(change, by=request.user, now=timezone.now())
            done = _("New checks now use this border.") if change.number else _("The border is proposed.")
        else:
            borders.discard(change, by=request.user, now=timezone.now())
            done = _("The border stays as it is.")
        messages.success(request, done)


def _terrain(geography: Geography) -> dict[str, Any]:
    inner_km = treaty_on(timezone.localdate()).lines.inner_km
    try:
        terrain = current_terrain()
        coverage = terrain.coverage(geography, inner_km) if terrain else None
        doubts = terrain.doubts if terrain else []
    except ValidationError as fault:
        return {"fault": " ".join(fault.messages)}
    except TerrainError as fault:  # a tile may have gone since the folder was opened
        return {"fault": str(fault)}
    return {
        "terrain": terrain,
        "coverage": coverage,
        "doubts": doubts,
        "inner_km": inner_km,
        "gaps": geography_map.gaps(coverage),
    }
