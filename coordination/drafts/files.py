"""The files from which a draft's cells came, and what became of each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from coordination.drafts.mappings import Answers
from coordination.drafts.models import Draft, DraftFile, Upload
from coordination.formats.carried import ENDINGS
from coordination.formats.exchange import Entry, Submission, Unread
from coordination.formats.itu.antenna import NO_TECHNOLOGY
from coordination.formats.itu.suggestions import suggest
from coordination.formats.problems import Problem
from coordination.formats.table.account import Account
from coordination.words import Statement, say, verbatim

NOTICE_FORMS = ("itu", "itu-xml")


@dataclass(frozen=True)
class AsRead:
    """A file as its draft's page shows it."""

    file: DraftFile
    account: Account
    unread: list[dict[str, Any]]  # its notices in error, unless their cells have come since in another way

    @property
    def is_plain(self) -> bool:
        return self.account.is_plain and not self.file.notices


def described(file: DraftFile, read: Submission, taken: Sequence[Entry]) -> DraftFile:
    """Fills in how the file was read. `taken` are those of its entries that go into the draft."""
    file.refs = [entry.ref for entry in taken]
    file.account = read.account.as_json() if read.account else {}
    if read.form in NOTICE_FORMS:
        refs = {name for entry in taken for name in names_of(entry.ref)}
        file.notices = [
            *(_notice(each, error=True) | {"repeat": each.ref in refs} for each in read.unread),
            *(_notice(each, error=False) for each in read.passed_over),
            *(
                {"ref": entry.ref, "place": "", "why": _ending(entry).dump(), "error": False}
                for entry in read.entries
                if entry.action in ENDINGS
            ),
        ]
        file.remarks = {entry.ref: list(entry.remarks) for entry in taken if _is_incomplete(entry)}
    return file


def names_of(ref: str) -> set[str]:
    """A cell's ref, and that of its notice where it is one antenna of several."""
    notice, _slash, antenna = ref.rpartition("/")
    return {ref, notice} if notice and antenna.isdecimal() else {ref}


def _notice(unread: Unread, *, error: bool) -> dict[str, Any]:
    why = say("upload.causes", causes=[_cause(each) if error else each.message for each in unread.problems])
    return {"ref": unread.ref, "place": verbatim(unread.place).dump(), "why": why.dump(), "error": error}


def _ending(entry: Entry) -> Statement:
    return say("upload.action_passed_over", action=entry.action)


def _cause(problem: Problem) -> Statement:
    key = " ".join(filter(None, [problem.column, problem.value and f"“{problem.value}”"]))
    return say("upload.cause_at_key", cause=problem.message, key=key) if key else problem.message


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


def cells_from(draft: Draft, file: DraftFile) -> set[str]:
    """The refs that this very file has given the draft so far, and that no later file has given again."""
    refs: set[str] = set()
    same = set(draft.files.filter(name=file.name, data=file.data).values_list("pk", flat=True))
    for pk, given in draft.files.order_by("pk").values_list("pk", "refs"):
        refs = refs | set(given) if pk in same else refs - set(given)
    return refs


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
    refs = draft.cells.values_list("ref", flat=True) if any(file.notices for file in files) else ()
    present = {name for ref in refs for name in names_of(ref)}
    return [AsRead(file, Account.from_json(file.account), _still_unread(file, present)) for file in files]


def _still_unread(file: DraftFile, present: set[str]) -> list[dict[str, Any]]:
    errors = (notice for notice in file.notices if notice["error"])
    return [notice for notice in errors if notice["repeat"] or notice["ref"] not in present]


def answers_for(upload: Upload) -> Answers | None:
    """How the draft has read this very file so far."""
    kept = DraftFile.objects.filter(draft=upload.draft_id, name=upload.name, data=upload.data)
    found = kept.values_list("mapping", "stated").first()
    return Answers(*found) if found else None
