import pytest

from coordination.formats import mime
from tests.formats.mime.build import delivery_report, eml, file, msg, multipart, part, with_files

ORIGINAL = eml(message_id="<ours@lva.example>", references="<earlier@lva.example>")
HEAD = ORIGINAL.partition(b"\r\n\r\n")[0] + b"\r\n"
AUTO = {"auto_submitted": "auto-generated"}
AWAY = {"subject": "Automatic reply: Request"}
LOGO = part(b"x", content_type="image/png", content_id="<logo>")


def cases(table):
    return pytest.mark.parametrize("raw", table.values(), ids=table)


@cases(
    {
        "thanks": eml("Received, thanks."),
        "mentions leave": eml("I was out of office. We refuse."),
        "subject alone": eml("We refuse.", subject="Out of office"),
        "answer to an auto-reply": eml(subject="RE: Automatic reply: x", x_auto_response_suppress="All"),
        "not automatic": eml(auto_submitted="no"),
        "records system": eml("We refuse the cells.", **AUTO),
        "automatic with a letter": with_files(("answer.pdf", b"%PDF"), auto_submitted="auto-replied"),
        "other installation's reply": eml(x_coordination_kind="reply"),
        "reply marked on its way": eml(x_coordination_kind="reply", **AUTO),
        "received and refused": eml("Your request has been received. We object to LV-1.", **AUTO),
        "refused by a deputy": eml("Mari is on leave. We cannot agree.", **AUTO),
        "Estonian refusal": eml("Taotlus on registreeritud. Me ei ole nõus.", **AUTO),
        "kind alone": eml(x_coordination_kind="acknowledgement"),
        "tells of a bounce": eml("Undeliverable: a@est.example", subject="Undeliverable: Request"),
        "passes a bounce on": with_files(("bounce.eml", delivery_report(ORIGINAL, "a@est.example"))),
        "passes its parts on": multipart(file("x", b"Action: failed", "message/delivery-status")),
        "auto-replied under our subject": eml("Back on Monday.", auto_submitted="auto-replied"),
        "on leave, in the text alone": eml("Olen puhkusel.", **AUTO),
        "a registry's receipt": eml("Your letter has been received.", auto_submitted="auto-replied"),
        "away, with a scan": with_files(("scan.png", b"x", "image/png"), **AWAY, **AUTO),
        "away, with a letter": with_files(("answer.pdf", b"%PDF"), **AWAY, **AUTO),
        "a longer word": eml(subject="Automatic replying is off", **AUTO),
        "damaged": eml(content_type="multipart/mixed", auto_submitted="auto-replied"),
    }
)
def test_in_doubt_it_is_a_persons_message(raw):
    assert mime.read(raw).nature == "person"


@cases(
    {
        "standard": eml("Back on Monday.", subject="Auto: Request", auto_submitted="Auto-Replied (vacation)"),
        "Exchange": eml("Back on Monday.", subject="Automatic reply: Request", **AUTO),
        "Latvian": eml(subject="Automātiskā atbilde: Request", x_auto_response_suppress="All"),
        "Estonian": eml("Olen puhkusel.", subject="Automaatvastus: Request", **AUTO),
        "Russian": eml(subject="Автоматический ответ: Request", **AUTO),
        "vacation program": eml("Back on Monday.", subject="Out of office", precedence="bulk"),
        "older": eml("Back on Monday.", x_autoreply="yes", **AWAY),
        "with a logo": multipart(part("Away."), LOGO, subtype="related", precedence="auto_reply", **AWAY),
        "saved": msg({0x001A: "IPM.Note.Rules.OofTemplate.Microsoft", 0x0037: "Automatic reply: x"}),
    }
)
def test_out_of_office_message_is_known(raw):
    assert mime.read(raw).nature == "out_of_office"


@pytest.mark.parametrize(
    ("kind", "nature"), [("acknowledgement", "acknowledgement"), ("reminder", "automatic")]
)
def test_other_installations_automatic_message_is_known_by_its_kind(kind, nature):
    message = mime.read(with_files(("n.txt", b"x"), x_coordination_kind=kind, **AUTO))
    assert (message.nature, message.kind) == (nature, kind)


@cases(
    {
        "Postfix": delivery_report(ORIGINAL, "A@est.example"),
        "headers only": delivery_report(HEAD, "<a@est.example>", returned="text/rfc822-headers"),
        "Exchange": delivery_report(
            b"",
            "a@est.example",
            returned=None,
            from_="MicrosoftExchange329e71ec88ae4615bbc36ab6ce41109e@lva.example",
            subject="Nepiegādājams: Request",
            in_reply_to="<ours@lva.example>",
        ),
        "older Exchange": multipart(
            part("Your message\r\n  To: a@est.example; b@est.example\r\ndid not reach:\r\na@est.example"),
            part(ORIGINAL, content_type="message/rfc822"),
            from_="System Administrator <postmaster@est.example>",
            subject="Undeliverable: Request, delayed",
        ),
        "Gmail and Exim": eml(
            b"Delivery failed.\r\n\r\n----- Original message -----\r\n" + ORIGINAL,
            from_="Mail Delivery Subsystem <mailer-daemon@mail.example>",
            subject="Delivery Status Notification (Failure)",
            x_failed_recipients="a@est.example",
        ),
        "address in quotes": eml(
            b"No such user: 'a@est.example'.\r\n\r\n" + ORIGINAL,
            from_="postmaster@est.example",
            subject="Delivery failure",
        ),
        "qmail": eml(
            b"<a@est.example>:\r\nNo mailbox.\r\n\r\n" + ORIGINAL,
            from_="MAILER-DAEMON",
            subject="failure notice",
        ),
        "saved": msg({0x001A: "REPORT.IPM.Note.NDR", 0x1046: "<ours@lva.example>"}, None, ["a@est.example"]),
    }
)
def test_failure_report_names_the_returned_message_and_who_did_not_get_it(raw):
    message = mime.read(raw)
    assert (message.nature, message.thread) == ("bounce", ("<ours@lva.example>",))
    assert list(message.failures) == ["a@est.example"]


def test_standard_delay_notice_is_no_bounce():
    message = mime.read(delivery_report(ORIGINAL, "a@est.example", action="delayed"))
    assert (message.nature, message.thread, message.failures) == ("delay", ("<ours@lva.example>",), {})


@cases(
    {
        "unknown words": eml(from_="postmaster@est.example", subject="Teade", auto_submitted="auto-replied"),
        "a delay in words": eml(ORIGINAL, from_="mailer-daemon@mx.example", subject="Warning: failed so far"),
        "unknown action": delivery_report(ORIGINAL, "a@est.example", action="expired"),
        "a receipt with a letter": multipart(
            part("Disposition: x; displayed", content_type="message/disposition-notification"),
            file("answer.pdf", b"%PDF"),
            subtype="report",
        ),
    }
)
def test_any_other_report_is_not_understood_and_names_no_failure(raw):
    message = mime.read(raw)
    assert (message.nature, message.failures) == ("report", {})


@cases(
    {
        "read": multipart(
            part("Your message was read."),
            part(
                "Original-Message-ID: <ours@lva.example>\r\n", content_type="message/disposition-notification"
            ),
            subtype="report; report-type=disposition-notification",
        ),
        "delivered": delivery_report(ORIGINAL, "a@est.example", action="delivered"),
    }
)
def test_receipt_is_known(raw):
    message = mime.read(raw)
    assert (message.nature, message.thread) == ("read_receipt", ("<ours@lva.example>",))
