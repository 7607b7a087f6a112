"""A letter on an administration's letterhead, ready to be signed."""

import io
from dataclasses import dataclass

from reportlab.lib.units import mm
from reportlab.platypus import Image

from coordination.formats.pdf.document import Pdf

_LOGO_WIDTH, _LOGO_HEIGHT = 55 * mm, 20 * mm
_ROOM_TO_SIGN_MM = 12


@dataclass(frozen=True)
class Letterhead:
    heading: str  # the administration's name, with any further lines
    address: str = ""
    logo: bytes = b""  # a PNG from `logo.read_logo`
    signatory: str = ""
    signatory_title: str = ""


def add_letter(
    document: Pdf, head: Letterhead, *, addressee: str, about: str, subject: str, text: str
) -> None:
    """A whole letter. `about` has the lines of its date and references, and `text` ends with its close."""
    add_opening(document, head, addressee=addressee, about=about, subject=subject)
    document.paragraph(text)
    add_signature(document, head)


def add_opening(document: Pdf, head: Letterhead, *, addressee: str, about: str, subject: str) -> None:
    logo = Image(io.BytesIO(head.logo), _LOGO_WIDTH, _LOGO_HEIGHT, kind="proportional") if head.logo else None
    document.letterhead(f"{head.heading}\n{head.address}", logo)
    document.paragraph(addressee)
    document.paragraph(about)
    document.space(4)
    document.paragraph(subject, strong=True)


def add_signature(document: Pdf, head: Letterhead) -> None:
    """Room to sign, and the signatory, on the same page as the paragraph before."""
    if signed_by := "\n".join(filter(None, (head.signatory, head.signatory_title))):
        document.space(_ROOM_TO_SIGN_MM)
        document.paragraph(signed_by)
        document.keep_together(3)
