"""What any map fetches: its ground, and a cell's field."""

from django.http import HttpResponse
from django.utils import timezone
from django.views.decorators.cache import cache_control
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import conditional_page

from coordination.assessments.basis import calculation_of, context_of
from coordination.assessments.models import StoredAssessment
from coordination.maps import field
from coordination.maps.ground import ground
from coordination.maps.responses import compact_json
from coordination.parties.access import SignedIn, allow
from coordination.parties.models import Role
from coordination.parties.visibility import readable_or_404
from coordination.treaty.borders import current_geography
from coordination.treaty.versions import treaty_on


@allow(Role.VIEWER)
@cache_control(private=True, no_cache=True)
@gzip_page
@conditional_page
def layers(request: SignedIn, pk: int | None = None) -> HttpResponse:
    """Today's lines, or those on which an assessment was made."""
    if pk is None:
        return compact_json(ground(current_geography(), treaty_on(timezone.localdate())))
    context = context_of(readable_or_404(request.user, StoredAssessment, pk=pk).assessment.basis)
    return compact_json(ground(context.geography, context.treaty))


@allow(Role.VIEWER)
@gzip_page
def contours(request: SignedIn, pk: int, form: str) -> HttpResponse:
    return field.response(form, calculation_of(readable_or_404(request.user, StoredAssessment, pk=pk)))
