"""Real mail servers on the loopback: aiosmtpd, delivering into pymap's IMAP mailboxes.

with MailServers(tmp_path) as mail:
    env = {"EMAIL_URL": mail.smtp.url, "IMAP_URL": mail.imap.url("coordination@lva.example")}
    mail.smtp.arrival = datetime(...)  # the INTERNALDATE of what is delivered from now on
    mail.smtp.messages  # every Delivery that it has accepted
    mail.imap.append("coordination@lva.example", raw, arrived=datetime(...))
    mail.smtp.refuse["x@est.example"] = "550 5.1.1 No such user"
    mail.imap.stop(), mail.imap.start(), mail.imap.hang_at = "greeting"
"""

import asyncio
import email
import email.policy
import ssl
import threading
from argparse import Namespace
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from urllib.parse import quote, urlencode

import trustme
from aiosmtpd.smtp import SMTP, AuthResult
from proxyprotocol.sock import SocketInfoLocal
from pymap.backend.dict import Config, Identity, Login
from pymap.backend.dict.filter import FilterSet
from pymap.backend.dict.mailbox import MailboxSet
from pymap.imap import IMAPServer
from pymap.parsing.message import AppendMessage
from pymap.user import UserMetadata
from pysasl import SASLAuth
from pysasl.creds.plain import PlainCredentials
from pysasl.hashing import Cleartext
from pysasl.mechanism import ServerChallenge, ServerMechanism
from pysasl.mechanism.plain import PlainMechanism

PASSWORD = "mail/p@ss word"
TOKEN = "token-" + "x" * 1500  # as long as Microsoft's


@dataclass(frozen=True)
class Delivery:
    sender: str
    recipients: list[str]
    raw: bytes

    @property
    def message(self):
        return email.message_from_bytes(self.raw, policy=email.policy.default)

    @property
    def kind(self):
        return self.message["X-Coordination-Kind"]


class MailServers:
    def __init__(self, folder, *, smtp="smtp+tls", imap="imaps"):
        authority = trustme.CA()
        self.ca_file = Path(folder) / "mail-ca.pem"
        authority.cert_pem.write_to_path(self.ca_file)
        self.tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert("127.0.0.1").configure_cert(self.tls)
        self.loop = asyncio.new_event_loop()
        self.thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self.smtp, self.imap = Smtp(self, smtp), Imap(self, imap)

    def __enter__(self):
        self.thread.start()
        self.smtp.start()
        self.imap.start()
        return self

    def __exit__(self, *_):
        self.smtp.stop()
        self.imap.stop()
        self.run(_end_other_tasks())
        self.loop.call_soon_threadsafe(self.loop.stop)
        self.thread.join()
        self.loop.close()

    def run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self.loop).result(60)


async def _end_other_tasks():
    tasks = asyncio.all_tasks() - {asyncio.current_task()}
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)


class _Service:
    """It keeps its port when it is stopped. `hanging` is set once a client has reached `hang_at`."""

    def __init__(self, servers, scheme):
        self.servers, self.scheme = servers, scheme
        self.port, self.listener = 0, None
        self.hang_at, self.hanging = None, threading.Event()
        self.connections = 0

    def start(self):
        tls = self.servers.tls if self.scheme in ("imaps", "smtp+ssl") else None
        self.listener = self.servers.run(self._listen(host="127.0.0.1", port=self.port, ssl=tls))
        self.port = self.listener.sockets[0].getsockname()[1]

    def stop(self):
        async def close():
            self.listener.close()

        self.servers.run(close())

    async def _reach(self, stage):
        self.connections += stage == "greeting"
        if self.hang_at == stage:
            self.hanging.set()
            await asyncio.Event().wait()

    def _url(self, login, password, path, options):
        query = urlencode({k: v for k, v in {"ca_file": self.servers.ca_file, **options}.items() if v})
        credentials = f"{quote(login, safe='')}:{quote(password, safe='')}@" if login else ""
        return f"{self.scheme}://{credentials}127.0.0.1:{self.port}/{quote(path)}?{query}"


class Smtp(_Service):
    """`hang_at` is "greeting", "recipient", "data" (before it keeps a message) or "accepted" (after).

    `refuse` gives the answer for a recipient, for "sender", or for "data".
    """

    def __init__(self, servers, scheme):
        super().__init__(servers, scheme)
        self.messages, self.refuse, self.arrival = [], {}, None

    @property
    def url(self):
        return self.url_with()

    def url_with(self, login="service", password=PASSWORD, **options):
        return self._url(login, password, "", options)

    def kinds(self):
        return Counter(delivery.kind for delivery in self.messages)

    async def _listen(self, **address):
        service = self

        class Session(SMTP):
            line_length_limit = 12288  # what RFC 4954 asks for an answer to AUTH

            async def _handle_client(self):
                with suppress(asyncio.CancelledError):
                    await service._reach("greeting")
                    await super()._handle_client()

        def session():
            return Session(
                self,
                hostname="mail.example",
                tls_context=self.servers.tls if self.scheme == "smtp+tls" else None,
                require_starttls=self.scheme == "smtp+tls",
                auth_require_tls=self.scheme == "smtp+tls",
                authenticator=lambda *args: AuthResult(
                    success=args[-1].password == PASSWORD.encode(), handled=False
                ),
            )

        return await self.servers.loop.create_server(session, **address)

    async def auth_XOAUTH2(self, session, _args):  # noqa: N802
        proof = await session.challenge_auth("")
        return AuthResult(success=f"\1auth=Bearer {TOKEN}\1\1".encode() in proof, handled=False)

    async def handle_MAIL(self, _server, _session, envelope, address, _options):  # noqa: N802
        if "sender" not in self.refuse:
            envelope.mail_from = address
        return self.refuse.get("sender", "250 OK")

    async def handle_RCPT(self, _server, _session, envelope, address, _options):  # noqa: N802
        await self._reach("recipient")
        if address not in self.refuse:
            envelope.rcpt_tos.append(address)
        return self.refuse.get(address, "250 OK")

    async def handle_DATA(self, _server, _session, envelope):  # noqa: N802
        await self._reach("data")
        if "data" in self.refuse:
            return self.refuse["data"]
        for address in envelope.rcpt_tos:
            await self.servers.imap._append(address, envelope.content, self.arrival, "INBOX")
        self.messages.append(Delivery(envelope.mail_from, envelope.rcpt_tos, envelope.content))
        await self._reach("accepted")
        return "250 OK"


class _Bearer(ServerMechanism):
    def server_attempt(self, responses):
        if not responses:
            raise ServerChallenge(b"")
        user, bearer, *_ = responses[0].response.decode().split("\1")
        password = PASSWORD if bearer == f"auth=Bearer {TOKEN}" else "wrong"
        return PlainCredentials(user.removeprefix("user="), password), None


class _Config(Config):
    greeting = b"Ready"
    tls_auth = SASLAuth([PlainMechanism(), _Bearer(b"XOAUTH2")])


class Imap(_Service):
    """Every address has a mailbox, with PASSWORD. `hang_at` is "greeting"."""

    def __init__(self, servers, scheme):
        super().__init__(servers, scheme)
        self.config = _Config(
            Namespace(proxy_protocol=None),
            host=None,
            port=0,
            ssl_context=servers.tls,
            tls_enabled=scheme == "imap+tls",
            hash_context=Cleartext(),
            demo_data=False,
            demo_user="",
            demo_password="",
        )
        self.login = Login(self.config)

    def url(self, address, *, password=PASSWORD, folder="", **options):
        self.servers.run(self._folder(address, "INBOX"))
        return self._url(address, password, folder, options)

    def append(self, address, raw, *, arrived=None, folder="INBOX"):
        self.servers.run(self._append(address, raw, arrived, folder))

    def flags(self, address):
        """The flags of each message in the inbox."""
        inbox = self.servers.run(self._folder(address, "INBOX"))
        return [set(message.permanent_flags) for message in inbox._messages.values()]

    def rebuild(self, address):
        """Leaves an empty mailbox whose numbers start again, as a move to another server does."""
        before = self.servers.run(self._folder(address, "INBOX")).uid_validity
        del self.config.set_cache[address]
        self.servers.run(self._folder(address, "INBOX"))._uid_validity = before + 1

    async def _listen(self, **address):
        server = IMAPServer(self.login, self.config)

        async def session(reader, writer):
            with suppress(asyncio.CancelledError, OSError):
                await self._reach("greeting")
                await server(reader, writer, SocketInfoLocal(writer))
            writer.transport.abort()

        return await asyncio.start_server(session, **address)

    async def _folder(self, address, name):
        address = address.lower()
        if address not in self.login.users_dict:
            user = UserMetadata(self.config, address, password=PASSWORD)
            await Identity(address, self.login, None, frozenset()).set(user)
        folders, _filters = self.config.set_cache.setdefault(address, (MailboxSet(), FilterSet()))
        with suppress(KeyError):
            return await folders.get_mailbox(name)
        await folders.add_mailbox(name)
        return await folders.get_mailbox(name)

    async def _append(self, address, raw, arrived, folder):
        await (await self._folder(address, folder)).append(AppendMessage(raw, arrived or datetime.now(UTC)))
