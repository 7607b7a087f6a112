"""The mail of a case that an officer has yet to classify, as its page shows it."""

from dataclasses import dataclass
from datetime import datetime

from coordination.cases import correspondence, kinds
from coordination.cases.models import Case, Filing
from coordination.formats.mime import Attachment
from coordination.mail import inbox
from coordination.mail.models import Incoming, Outgoing
from coordination.parties.models import Party

AT_MOST = 30  # on one page; the next appear as these are cleared


@dataclass(frozen=True)
class UnsettledMessage:
    filed: Filing
    attachments: list[Attachment]
    holds: bool
    doubts_mark: bool  # it would have held a mark that has been made
    letters: list[Outgoing]  # of a report: those of ours that may have bounced, the likeliest first


@dataclass(frozen=True)
class Unsettled:
    unread: list[UnsettledMessage]
    more: int
    elsewhere: int  # those that hold from the inbox of the other hosted Party
    overdue: bool  # a round that they hold is past its last day
    reply_address: str

    @property
    def holds(self) -> bool:
        return any(each.holds for each in self.unread)

    @property
    def clearable(self) -> list[int]:
        """The keys of the messages. Nobody has read what a stand-in stands for."""
        messages = (each.filed.message for each in self.unread)
        return [message.pk for message in messages if message.nature != Incoming.Nature.STAND_IN]

    @property
    def has_guesses(self) -> bool:
        return any(each.filed.guessed and each.filed.message_id in self.clearable for each in self.unread)


def of_case(case: Case, party: Party, now: datetime) -> Unsettled:
    kind = kinds.of(case)
    holds, doubting = kind.holds(case, party, now), set()
    if kind.counts_silence(case, party):
        doubting = set(kind.doubting_marks(case).values_list("pk", flat=True))
    filings = case.filings.filter(meaning=Filing.Meaning.UNCLASSIFIED, message__party=party)
    shown = filings.select_related("message").defer("message__raw").order_by("message__arrived_at", "pk")
    unread = [
        UnsettledMessage(
            f, inbox.attachments(f.message), f.pk in holds.inboxes, f.pk in doubting, may_have_bounced(f)
        )
        for f in shown[:AT_MOST]
    ]
    elsewhere = sum(owner != party.code for owner in holds.inboxes.values())
    return Unsettled(
        unread, filings.count() - len(unread), elsewhere, holds.overdue, kind.reply_address(case, party)
    )


def may_have_bounced(filed: Filing) -> list[Outgoing]:
    message = filed.message
    is_report = message.nature in (Incoming.Nature.BOUNCE, Incoming.Nature.REPORT)
    if not (is_report and filed.meaning == Filing.Meaning.UNCLASSIFIED):
        return []
    letters = [
        letter
        for letter in correspondence.letters(filed.case)
        if letter.party_id == message.party_id
        and letter.sent_at
        and not (letter.internal or letter.bounced_at)
    ]
    return sorted(letters, key=lambda letter: (letter.pk != message.answers_id, -letter.pk))
