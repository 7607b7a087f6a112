"""The basis of a stored result, against what the installation has today."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from coordination.arrangement.assessment import Basis
from coordination.arrangement.check import METHOD, Context
from coordination.arrangement.verdicts import deviation_for
from coordination.assessments.context import current_terrain
from coordination.assessments.models import StoredAssessment
from coordination.formats.calculation.layout import Calculation
from coordination.operators.in_force import deviations_on
from coordination.radio.terrain import Terrain, TerrainError
from coordination.treaty.borders import current_geography, kept_geography
from coordination.treaty.versions import treaty_on, treaty_version


def context_of(basis: Basis) -> Context:
    """As much of the basis as the installation still has, and today's in place of the rest."""
    return Context(
        treaty_version(basis.treaty_version),
        kept_geography(basis.geography) or current_geography(),
        _readable_terrain() if basis.terrain else None,
    )


def calculation_of(stored: StoredAssessment) -> Calculation:
    calculation = Calculation(stored.cell, stored.assessment, context_of(stored.assessment.basis))
    try:
        calculation.traces  # noqa: B018 - a tile's damage shows only when its heights are read
    except TerrainError:
        return replace(calculation, context=replace(calculation.context, terrain=None))
    return calculation


def departures(basis: Basis, context: Context) -> Iterator[str]:
    """Why what is drawn in that context may disagree with the stored figures."""
    if basis.geography != context.geography.digest:
        yield _("Drawn on today's geography, since that of the check is no longer installed.")
    if basis.terrain and not context.terrain:
        yield _("Drawn without terrain, since that of the check is no longer available.")
    elif context.terrain and basis.terrain != context.terrain.digest:
        yield _("Drawn on today's terrain, which differs from that of the check.")
    if basis.method != METHOD:
        yield _("Drawn by today's method (%(method)s), which differs from that of the check.") % {
            "method": METHOD
        }


def changes_since(stored: StoredAssessment, today: date) -> Iterator[str]:
    """What a check made today would do differently."""
    basis, treaty, terrain = stored.assessment.basis, treaty_on(today), _readable_terrain()
    if basis.treaty_version != treaty.version:
        yield _("the Arrangement's version")
    if stored.assessment.deviation != deviation_for(stored.cell, treaty, deviations_on(today)):
        yield _("the operators' arrangements")
    if basis.geography != current_geography().digest:
        yield _("the border or the coast")
    if basis.terrain != (terrain.digest if terrain else ""):
        yield _("the terrain data")
    if basis.method != METHOD:
        yield _("the method")


def _readable_terrain() -> Terrain | None:
    """Evidence stays readable while the terrain is not."""
    try:
        return current_terrain()
    except ValidationError:
        return None
