"""An operator's planner for tests, and the cells that it lists."""

from io import BytesIO

from django.utils import timezone
from openpyxl import load_workbook
from pypdf import PdfReader

from coordination.applications import letters_due, sending
from coordination.applications.models import Application, LetterKind
from coordination.formats import mime
from coordination.formats.cell_table.cells import cell_values
from coordination.formats.table.spreadsheet import write_csv
from coordination.operators import contacts, rights
from coordination.requests.outgoing import submission
from tests.requests.office import letter
from tests.samples import cell


def over(ref, **changes):
    """It exceeds item 2.3 at the border by 9.19 dB."""
    return cell(ref=ref, **({"operator": ""} | changes))


def free(ref, **changes):
    return over(ref, **({"eirp_dbw": 30} | changes))


def table(*cells):
    rows = list(map(cell_values, cells))
    return write_csv(list(rows[0]), [list(row.values()) for row in rows])


def pdf_text(data):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(data)).pages).split())


def parts(outgoing):
    """The text of a letter, and of each of its files by its extension."""
    message = mime.read(bytes(outgoing.raw))
    found = {"text": " ".join(f"{message.subject} {message.text}".split())}
    for file in message.attachments:
        if file.name.endswith(".pdf"):
            found["pdf"] = pdf_text(file.data)
        else:
            sheets = load_workbook(BytesIO(file.data))
            found["xlsx"] = " ".join(str(v) for sheet in sheets for row in sheet.values for v in row if v)
    return found


class Planner:
    def __init__(self, office, name, address):
        self.office, self.address = office, address
        self.operator = rights.add_operator(office.party, name, **office.acting)
        contacts.save(self.operator, contacts=[("Planner", address)], **office.acting)

    def write(self, subject="Cells", text="See the list.", **more):
        return self.office.receive(letter(subject, text, sender=self.address, **more))

    def mail(self, *cells, **more):
        message = self.write(files={"cells.csv": table(*cells)}, **more)
        return Application.objects.get(lists__message=message)

    def submit(self, application):
        round = submission.submit(
            application.drafts().filter(submitted_at=None).first(), **self.office.acting
        )
        self.office.sweep()
        return round and round.request

    def tell(self, application, kind=None):
        """Sends the letter that is due."""
        application.refresh_from_db()
        prepared = sending.prepare(
            application,
            LetterKind(kind or letters_due.letter_due(application, timezone.now())),
            now=timezone.now(),
        )
        sent = sending.send(prepared, **self.office.acting)
        self.office.sweep()
        return sent
