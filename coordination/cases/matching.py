"""Which cases a message is about: by its thread, and by the references in it."""

from coordination.cases import references
from coordination.cases.models import Case, Filing, Letter, Request, Stage
from coordination.mail import inbox
from coordination.mail.models import Incoming


def is_from_neighbour(message: Incoming) -> bool:
    return message.sender_party_id not in (None, message.party_id)


def cases_of(message: Incoming) -> list[Case]:
    """By the thread, then by reference. A stranger's message counts only in the thread of our letter."""
    cases = _by_thread(message)
    if not is_from_neighbour(message):
        return cases
    named = cited(message)
    if not cases:
        return named
    # People answer several requests in the thread of one, and silence must be real for each.
    running = Request.objects.filter(pk__in=[case.pk for case in named], sender=message.party)
    return (
        cases + list(running.exclude(stage=Stage.CLOSED))
        if message.nature == Incoming.Nature.PERSON
        else cases
    )


def _by_thread(message: Incoming) -> list[Case]:
    ours = Letter.objects.filter(message__message_id__in=message.thread)
    if message.answers_id:
        ours |= Letter.objects.filter(message=message.answers_id)
    threads = {
        letter.message.message_id: [letter.case]
        for letter in ours.select_related("case", "message").defer("message__raw")
    }
    if is_from_neighbour(message):
        for filed in Filing.objects.filter(message__message_id__in=message.thread).select_related("case"):
            threads.setdefault(filed.message.message_id, []).append(filed.case)
    return next((threads[each] for each in [*message.thread, *threads] if each in threads), [])


def cited(message: Incoming) -> list[Case]:
    names = [file.name for file in inbox.attachments(message)]
    return references.cited_in(
        "\n".join([message.details.get("reference", ""), message.subject, message.text, *names])
    )
