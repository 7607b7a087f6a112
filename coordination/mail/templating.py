"""Mail from a template in templates/<package>/letters/: the subject, an empty line, then the body."""

from typing import NamedTuple

from django.template import Context, Engine


class Text(NamedTuple):
    subject: str
    body: str


def fill(template: str, /, **values: object) -> Text:
    """In the active language. Mail is plain text, so nothing is escaped."""
    text = Engine.get_default().get_template(template).render(Context(values, autoescape=False))
    subject, _, body = text.lstrip().partition("\n")
    return Text(subject, body.lstrip("\n"))
