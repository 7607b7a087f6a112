"""The files from which a draft's cells came, and what became of each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from coordination.formats.carried import ENDINGS
from coordination.formats.exchange import Entry, Submission, Unread
from coordination.formats.itu.antenna import NO_TECHNOLOGY
from coordination.formats.itu.suggestions import suggest
from coordination.formats.table.account import Account
from coordination.formats.text import printable
from coordination.register.drafts.models import Draft, DraftFile

NOTICE_FORMS = ("itu", "itu-xml")


@dataclass(frozen=True)
class AsRead:
    """A file as its draft's page shows it."""

    file: DraftFile
    account: Account

    @property
    def unread(self) -> list[dict[str, Any]]:
        return [notice for notice in self.file.notices if notice["error"]]

    @property
    def is_plain(self) -> bool:
        return self.account.is_plain and not self.file.notices


def described(file: DraftFile, read: Submission, taken: Sequence[Entry]) -> DraftFile:
    """Fills in how the file was read. `taken` are those of its entries that go into the draft."""
    file.account = read.account.as_json() if read.account else {}
    if read.form in NOTICE_FORMS:
        ending = _("A {action} notice has no cell to check, and was passed over.")
        file.notices = [
            *(_notice(each, error=True) for each in read.unread),
            *(_notice(each, error=False) for each in read.passed_over),
            *(
                {"ref": entry.ref, "place": "", "why": ending.format(action=entry.action), "error": False}
                for entry in read.entries
                if entry.action in ENDINGS
            ),
        ]
        file.remarks = {entry.ref: list(entry.remarks) for entry in taken if _is_incomplete(entry)}
    return file


def _notice(unread: Unread, *, error: bool) -> dict[str, Any]:
    causes = (str(replace(each, place="")) if error else each.message for each in unread.problems)
    return {"ref": unread.ref, "place": unread.place, "why": printable(" ".join(causes)), "error": error}


def _is_incomplete(entry: Entry) -> bool:
    return any(warning.message == NO_TECHNOLOGY for warning in entry.warnings) or bool(suggest(entry.remarks))


def keep(draft: Draft, file: DraftFile, refs: Iterable[str], *, beside_others: bool) -> None:
    """Stores a file with a draft that the caller has locked. Its cells, `refs`, replace the earlier ones."""
    if beside_others:
        forget_remarks(draft, refs)
        draft.files.filter(name=file.name, data=file.data).only("pk").delete()
    else:
        draft.files.only("pk").delete()
    file.draft = draft
    file.save()


def remarks_of(draft: Draft) -> dict[str, list[str]]:
    """The remarks of the draft's cells that wait to be completed, by ref and in the file's order."""
    remarks = {
        ref: texts for each in draft.files.values_list("remarks", flat=True) for ref, texts in each.items()
    }
    refs = draft.cells.order_by("position").values_list("ref", flat=True) if remarks else ()
    return {ref: remarks[ref] for ref in refs if ref in remarks}


def forget_remarks(draft: Draft, refs: Iterable[str]) -> None:
    done = set(refs)
    for pk, remarks in draft.files.exclude(remarks={}).values_list("pk", "remarks"):
        draft.files.filter(pk=pk).update(remarks={ref: remarks[ref] for ref in remarks.keys() - done})


def as_read(draft: Draft) -> list[AsRead]:
    files = draft.files.defer("data", "remarks").select_related("uploaded_by").order_by("-pk")
    return [AsRead(file, Account.from_json(file.account)) for file in files]
