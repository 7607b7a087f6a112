import pytest

from coordination.mail.servers import Security, parse_imap, parse_smtp


@pytest.mark.parametrize(
    ("parse", "url", "security", "port"),
    [
        (parse_smtp, "smtp://mail.example", Security.NONE, 25),
        (parse_smtp, "smtp+tls://u:p@mail.example", Security.STARTTLS, 587),
        (parse_smtp, "smtp+ssl://u:p@mail.example", Security.TLS, 465),
        (parse_imap, "imaps://u:p@mail.example", Security.TLS, 993),
        (parse_imap, "imap+tls://u:p@mail.example", Security.STARTTLS, 143),
        (parse_imap, "imap://u:p@[::1]:1143", Security.NONE, 1143),
    ],
)
def test_scheme_gives_the_encryption_and_the_usual_port(parse, url, security, port):
    assert (parse(url).security, parse(url).port) == (security, port)


def test_login_may_hold_an_at_sign_and_the_password_is_never_printed():
    server = parse_imap("imaps://a@lva.example:se%2Fcret@mail.example")
    assert (server.user, server.password, server.host) == ("a@lva.example", "se/cret", "mail.example")
    assert "se/cret" not in f"{server} {server!r} {server.explain(OSError('bad login se/cret'))}"


@pytest.mark.parametrize(
    ("parse", "url", "cause"),
    [
        (parse_smtp, "http://u:hunter@mail.example", "must begin with"),
        (parse_smtp, "smtp://u:hunter@mail.example", "unencrypted"),
        (parse_smtp, "smtp+tls://u:hunter/1@mail.example", "%2F"),
        (parse_smtp, "smtp+tls://u:1#hunter@mail.example", "%23"),
        (parse_smtp, "smtp+tls://u:1?hunter@mail.example", "unknown option"),
        (parse_smtp, "smtp+tls://u:[hunter]@mail.example:x", "port"),
        (parse_smtp, "smtp+tls://u:hunter@mail.example?timeout=nan", "timeout"),
        (parse_smtp, "smtp+tls://u:hunter@mail.example?tenant=t", "OAuth2 needs"),
        (parse_smtp, "smtp+tls://u:hunter@mail.example?ca_file=missing.pem", "does not exist"),
        (parse_imap, "imap://u:hunter@mail.example", "only for this machine"),
        (parse_imap, "imaps://mail.example", "login is missing"),
        (parse_imap, "imaps://u:hunter@mail.example?since=May", "since"),
    ],
)
def test_wrong_url_is_refused_without_its_password(parse, url, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        parse(url)
    assert "hunter" not in str(refusal.value)
