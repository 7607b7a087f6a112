from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from coordination.cases import references
from coordination.requests.models import Request


def get_request(reference: str) -> Request:
    case = references.find(reference)
    if case and (request := Request.objects.filter(pk=case.pk).first()):
        return request
    raise ValidationError(
        _("No request has the reference {reference}.").format(reference=reference), code="missing"
    )
