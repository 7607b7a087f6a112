"""Which cells a request carries, given their verdicts, the officer's decisions and the register."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast
from django.utils import timezone

from coordination.arrangement.assessment import Coordination, PciUse
from coordination.arrangement.conditions import Limits
from coordination.arrangement.cover import Cover, same_radio
from coordination.assessments.models import StoredAssessment
from coordination.assessments.storing import digest_of, unsaved
from coordination.batches import batches
from coordination.drafts.checking import Item
from coordination.drafts.lines import Known, Line
from coordination.drafts.models import Draft, Fate
from coordination.parties.models import Party
from coordination.register.conditions import breaches_of
from coordination.register.histories import states_of
from coordination.register.identity import identify
from coordination.register.models import COORDINATED, UNDER_WAY, RegisteredCell, Standing
from coordination.register.prospects import Prospect, prospects
from coordination.words import verbatim

# As text: a ref such as "2027" would otherwise come back as a number.
_AGREED_REF = Cast(KeyTextTransform("ref", "agreed__assessment__inputs"), models.TextField())
_INPUTS = ("latitude", "longitude", "frequency_mhz", "bandwidth_mhz", "technology", "pci", "in_service")


def fate_of(line: Line) -> Fate:
    if line.settled and not line.added:
        return Fate.UNCHANGED
    if line.pci == PciUse.VIOLATION:
        # Item 2.3 frees a cell only on its own preferential PCIs.
        return Fate.CARRIED if line.reason else Fate.BLOCKED
    if line.coordination == Coordination.NO_ALLOWANCE and line.reason:
        return Fate.LEFT_OUT
    return Fate.CARRIED if line.added or line.coordination != Coordination.NOT_REQUIRED else Fate.FREED


def lines_of(draft: Draft, now: datetime, *, only: Iterable[int] | None = None) -> list[Line]:
    """A draft's cells in their order, each with its fate. A submitted draft keeps the fates that it had."""
    cells = draft.cells.all() if only is None else draft.cells.filter(pk__in=only)
    results = (
        f"assessment__{name}" for name in ("digest", "coordination", "pci", "margin_db", "border_dbuv_m")
    )
    decisions = ("added", "pci_reason", "leave_out_reason", "moved", "conditions_confirmed", "fate")
    inputs = (f"assessment__inputs__{name}" for name in _INPUTS)
    rows = cells.order_by("position").values_list(
        "pk", "ref", "site", "operator", "assessment_id", *results, *decisions, *inputs
    )
    lines = [Line(*row) for row in rows]
    if draft.submitted_at:
        return lines
    _find_known(draft, lines)
    _find_covered(draft, lines, timezone.localdate(now))
    for line in lines:
        line.fate = fate_of(line)
    return lines


def weigh_ahead(party: Party, items: Sequence[Item], now: datetime) -> None:
    """Does the slow comparisons with the register before a lock is taken or a page is asked for."""
    cells = [item.cell for item in items]
    identities = identify(party, party.code, cells, moved={item.cell.ref for item in items if item.moved})
    known = {each.ref: cell for each, cell in zip(identities, cells, strict=True) if each.registered}
    at_stake = Q(agreed__isnull=False) | Q(standing=Standing.WAITING)
    for batch in batches(list(known), 400):
        registered = RegisteredCell.objects.filter(at_stake, party=party, country=party.code, ref__in=batch)
        changed = {
            ref: unsaved(known[ref])
            for ref, digest in registered.values_list("ref", "assessment__digest")
            if digest != digest_of(replace(known[ref], ref=ref))
        }
        states = states_of(party.code, list(changed))
        prospects([(states[party.code, ref], new) for ref, new in changed.items()], timezone.localdate(now))


def _find_known(draft: Draft, lines: list[Line]) -> None:
    moved = {line.ref for line in lines if line.moved}
    identities = identify(draft.party, draft.party_id, lines, moved=moved)
    register = RegisteredCell.objects.filter(party_id=draft.party_id, country=draft.party_id)
    agreed = ("agreed__assessment__digest", _AGREED_REF)
    columns = (*Known._fields[:11], "assessment__digest", *agreed, "bounced", "limits")
    known = {
        row[1]: Known(*row)
        for batch in batches([identity.namesake for identity in identities if identity.namesake])
        for row in register.filter(ref__in=batch).values_list(*columns)
    }
    suffixed = []
    for line, identity in zip(lines, identities, strict=True):
        line.identity, line.namesake = identity, known.get(identity.namesake)
        if identity.ref != line.ref:
            suffixed.append((line, identity.ref))
    # The ref is among the parameters that a digest stands for.
    stored = StoredAssessment.objects.defer("result").in_bulk([line.assessment_id for line, _ref in suffixed])
    for line, ref in suffixed:
        line.digest = digest_of(replace(stored[line.assessment_id].cell, ref=ref))


def _find_covered(draft: Draft, lines: list[Line], today: date) -> None:
    doubtful = []
    for line in lines:
        if not (known := line.known):
            continue
        unchanged = known.digest == line.digest
        if (
            unchanged
            and known.standing in COORDINATED
            and known.agreed_digest == line.digest
            and not known.limits
        ):
            line.covered = True
        elif known.agreed_digest or (known.standing == Standing.WAITING and not unchanged):
            doubtful.append((line, known))
    for batch in batches(doubtful, 400):
        refs = [line.registered_ref for line, _known in batch]
        states = states_of(draft.party_id, refs)
        wanted = [pk for line, known in batch for pk in (line.assessment_id, known.assessment_id)]
        stored = StoredAssessment.objects.in_bulk(wanted)
        changes = [
            (states[draft.party_id, line.registered_ref], stored[line.assessment_id])
            for line, _known in batch
        ]
        try:
            found = prospects(changes, today)
        except (
            ValidationError
        ) as trouble:  # nothing is covered, or submitted, while the terrain is unreadable
            found = [Prospect(Cover(verbatim(" ".join(trouble.messages))))] * len(batch)
        for (line, known), (state, _new), prospect in zip(batch, changes, found, strict=True):
            line.conditions = str(state.agreed.outcome.note) if state.agreed else ""
            _weigh(line, known, prospect, stored, today)


def _weigh(
    line: Line, known: Known, prospect: Prospect, stored: Mapping[int, StoredAssessment], today: date
) -> None:
    present, new = stored[known.assessment_id], stored[line.assessment_id]
    unchanged = known.digest == line.digest
    # The outcome of an open round will take the agreement's place, so a change must be within that round.
    agreement = None if known.standing in UNDER_WAY and not unchanged else prospect.agreement
    if agreement is not None:
        # The word that let it stand as it does holds until a radio parameter changes again.
        stands_so = known.standing == Standing.AGREED_WITH_CONDITIONS and same_radio(present.cell, new.cell)
        line.needs_word = agreement.needs_word and not stands_so
        line.covered = agreement.covered or (
            agreement.needs_word and (stands_so or line.conditions_confirmed)
        )
    line.within_round = bool(prospect.round) and not unchanged
    if not (line.covered or line.within_round):
        line.objection = next(
            (str(each.reason) for each in (prospect.round, agreement) if each is not None and each.reason), ""
        )
    if unchanged and known.limits:
        line.unmet = breaches_of(known.limits, new, today)
        line.rejudged = line.unmet != breaches_of(known.limits, present, today)
        line.ended = Limits.from_json(known.limits).expired(today)
