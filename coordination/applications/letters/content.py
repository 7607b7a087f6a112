"""What a letter to an operator says, before it becomes a message or a PDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.applications.letters import wordings
from coordination.applications.models import LetterKind
from coordination.applications.outcomes import Group, Outcome
from coordination.mail.templating import fill
from coordination.parties.models import Party
from coordination.register.models import Standing

SECTIONS = {
    Group.MUST_CHANGE: (
        gettext_lazy("Must change"),
        gettext_lazy("These cells are not cleared as they stand. Send us a corrected list."),
    ),
    Group.NOT_COORDINATED: (gettext_lazy("Not coordinated"), gettext_lazy("These cells are not cleared.")),
    Group.WAITING: (
        gettext_lazy("With the neighbour"),
        gettext_lazy(
            "These cells are not cleared until we tell you so, even after the last day for a reply."
        ),
    ),
    Group.TO_BE_SENT: (
        gettext_lazy("To go to the neighbour"),
        gettext_lazy("These cells need the neighbour's agreement, for which we have not asked yet."),
    ),
    Group.COORDINATED: (
        gettext_lazy("Coordinated"),
        gettext_lazy("These cells are coordinated, on any conditions that are given."),
    ),
    Group.FREE: (gettext_lazy("Free"), gettext_lazy("These cells need no coordination.")),
    Group.FOUND_FREE: (
        gettext_lazy("Free, subject to our decision"),
        gettext_lazy("Our check finds that these cells need no coordination. Our decision will follow."),
    ),
    Group.UNDECIDED: (
        gettext_lazy("Checked, and not yet decided"),
        gettext_lazy("These cells are not cleared by this letter. Our decision will follow."),
    ),
    Group.GONE: (gettext_lazy("Replaced"), gettext_lazy("This letter decides nothing about these rows.")),
}


@dataclass(frozen=True)
class Section:
    title: str
    lead: str
    outcomes: list[Outcome]


@dataclass(frozen=True, kw_only=True)
class Content:
    kind: LetterKind
    reference: str
    party: Party
    operator: str
    address: str = ""
    language: str
    on: date
    note: str = ""  # the officer's own words
    outcomes: Sequence[Outcome] = ()
    left_aside: Sequence[str] = ()  # the refs of rows that were not checked
    untaken: Sequence[str] = ()  # the names of lists that have errors, or are still being read
    errors: Sequence[tuple[str, list[str]]] = ()  # by the name of the file

    def opening(self) -> tuple[str, str]:
        """The subject, and the paragraphs above the cells."""
        return wordings.write(
            self.party, self.kind, self.language, reference=self.reference, operator=self.operator
        )

    def close(self) -> str:
        return fill("applications/letters/close.txt", letter=self).body

    @property
    def sections(self) -> list[Section]:
        """What corrects an earlier letter comes first."""
        corrected = [each for each in self.outcomes if each.corrects]
        lead = _("What we told you of these cells no longer holds.")
        found = [Section(_("Corrected"), lead, corrected)]
        for group, (title, text) in SECTIONS.items():
            own = [each for each in self.outcomes if each.group == group and not each.corrects]
            if altered := [each for each in own if each.needs_our_values]:
                only_so = _("{outcome}, only with our values").format(outcome=title)
                caution = _(
                    "These cells are not cleared with the values that you gave us. Change them first."
                )
                found.append(Section(only_so, caution, altered))
            found.append(Section(str(title), str(text), [each for each in own if not each.needs_our_values]))
        return [section for section in found if section.outcomes]

    @property
    def proposals(self) -> Section:
        lead = _("We propose these changes. To take one up, send us a corrected list.")
        return Section(_("Our proposals"), lead, [each for each in self.outcomes if each.proposal])

    @property
    def lacks_last_day(self) -> bool:
        return any(each.lacks_last_day for each in self.outcomes)

    @property
    def in_doubt(self) -> list[str]:
        return [each.ref for each in self.outcomes if each.applied.in_doubt]

    @property
    def replies(self) -> list[Outcome]:
        """One outcome for each text that was recorded from the neighbour's reply."""
        quoting = (Standing.REFUSED, Standing.AGREED_WITH_CONDITIONS)
        return list(
            {
                str(cell.note): each
                for each in self.outcomes
                if (cell := each.applied.registered) and cell.standing in quoting and cell.note
            }.values()
        )

    @property
    def altered(self) -> list[Outcome]:
        return [each for each in self.outcomes if each.applied.alterations]
