"""The antenna library."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from coordination.assessments import antennas
from coordination.assessments.models import LibraryAntenna
from coordination.formats.limits import content_of
from coordination.formats.pdf.pattern_plot import polar_plots
from coordination.formats.problems import BadInput, Problem
from coordination.pages.forms import errors_to, posted
from coordination.pages.responses import download, paged
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.radio import beam
from coordination.workbench import antenna_use
from coordination.workbench.forms import AntennaSearch, AntennaUpload

_CAUSES_SHOWN = 5


@allow(Role.VIEWER)
def library(request: SignedIn) -> HttpResponse:
    party = request.user.party
    form = AntennaUpload(*posted(request))
    if form.is_valid():
        with errors_to(form):
            files = form.cleaned_data["patterns"]
            contents = ((file.name, content_of(file)) for file in files)
            added = antennas.add(party, contents, by=request.user, now=timezone.now())
            messages.success(request, _summary(len(added.new), len(added.known)))
            if added.passed_over:
                messages.warning(request, _passed_over(added.passed_over))
            return redirect("workbench:antennas")
    search = AntennaSearch(request.GET)
    rows = antennas.search(party, search.cleaned_data["q"] if search.is_valid() else "")
    return render(
        request, "workbench/antennas.html", {"form": form, "search": search, "page": paged(request, rows)}
    )


@allow(Role.VIEWER)
def page(request: SignedIn, pk: int) -> HttpResponse:
    antenna = _own(request, pk)
    try:
        pattern = antenna.pattern()
    except BadInput as bad:
        cells = paged(request, antenna_use.cells_checked_with(antenna))
        values = {"antenna": antenna, "fault": bad.problems[0].message, "page": cells}
        values["drafts"] = antenna_use.drafts_checked_with(antenna)
        return render(request, "workbench/refused_antenna.html", values)
    beams = {"across": beam.horizontal(pattern.horizontal), "down": beam.vertical(pattern.vertical)}
    values = {"antenna": antenna, "pattern": pattern, "plots": polar_plots(pattern, 280), **beams}
    return render(request, "workbench/antenna.html", values)


@allow(Role.VIEWER)
def original(request: SignedIn, pk: int) -> HttpResponse:
    antenna = _own(request, pk)
    return download(bytes(antenna.original), antenna.file_name)


@allow(Role.OFFICER)
@require_POST
def remove(request: SignedIn, pk: int) -> HttpResponse:
    antenna = _own(request, pk)
    antennas.remove(antenna)
    messages.success(request, _("Removed %(name)s from the library.") % {"name": antenna.name})
    return redirect("workbench:antennas")


def _own(request: SignedIn, pk: int) -> LibraryAntenna:
    return readable_or_404(request.user, LibraryAntenna, pk=pk)


def _summary(new: int, known: int) -> str:
    added = ngettext("Added %d pattern.", "Added %d patterns.", new) % new
    there = ngettext("%d was already in the library.", "%d were already in the library.", known) % known
    return f"{added} {there}" if known else added


def _passed_over(problems: list[Problem]) -> str:
    text = ngettext(
        "One pattern was passed over. {causes}",
        "{count} patterns were passed over, among them these. {causes}",
        len(problems),
    )
    return text.format(count=len(problems), causes=" ".join(map(str, problems[:_CAUSES_SHOWN])))
