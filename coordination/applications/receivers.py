"""Cells that are held back from an application's draft stay in that application."""

from collections.abc import Collection
from typing import Any

from coordination.applications.models import Part
from coordination.drafts.models import Draft


def draft_saved(instance: Draft, update_fields: Collection[str] | None, **_: Any) -> None:
    if "held_from" in (update_fields or ()):
        for part in Part.objects.filter(draft=instance.held_from_id):
            Part.objects.get_or_create(application_id=part.application_id, draft=instance)
