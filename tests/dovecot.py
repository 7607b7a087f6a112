"""A Dovecot of the tests' own, on a free port of the loopback, with one mailbox."""

import grp
import os
import pwd
import shutil
import tempfile
from contextlib import contextmanager
from pathlib import Path

from imapclient import IMAPClient

from tests.processes import Process, free_port

SETTINGS = """
base_dir = {folder}/run
state_dir = {folder}/state
log_path = /dev/stderr
protocols = imap
listen = 127.0.0.1
ssl = no
disable_plaintext_auth = no
default_login_user = {user}
default_internal_user = {user}
default_internal_group = {group}
first_valid_uid = 1
mail_location = maildir:{folder}/mail
passdb {{
  driver = static
  args = password=secret
}}
userdb {{
  driver = static
  args = uid={user} gid={group} home={folder}
}}
service anvil {{
  chroot =
}}
service imap-login {{
  chroot =
  inet_listener imap {{
    port = {port}
  }}
}}
namespace inbox {{
  inbox = yes
  separator = /
  mailbox Izejošie {{
    auto = create
    special_use = \\Sent
  }}
  mailbox Drafts {{
    auto = create
    special_use = \\Drafts
  }}
  mailbox Junk {{
    auto = create
    special_use = \\Junk
  }}
}}
"""


class Dovecot:
    def __init__(self, port):
        self.port, self.url = port, f"imap://office:secret@127.0.0.1:{port}"

    def client(self):
        """A person's mail program."""
        client = IMAPClient("127.0.0.1", self.port, ssl=False)
        client.login("office", "secret")
        return client

    def append(self, raw, *, arrived, folder="INBOX"):
        with self.client() as client:
            if not client.folder_exists(folder):
                client.create_folder(folder)
            client.append(folder, raw, msg_time=arrived)


@contextmanager
def dovecot():
    program = shutil.which("dovecot") or shutil.which("dovecot", path="/usr/sbin")
    assert program, "dovecot is not on PATH; install dovecot-imapd"
    account = pwd.getpwnam("nobody") if os.geteuid() == 0 else pwd.getpwuid(os.geteuid())
    owner = {"user": account.pw_uid, "group": account.pw_gid} if os.geteuid() == 0 else {}
    port = free_port()
    with tempfile.TemporaryDirectory(prefix="coordination-dovecot-") as folder:
        os.chown(folder, account.pw_uid, account.pw_gid)
        group = grp.getgrgid(account.pw_gid).gr_name
        settings = Path(folder, "dovecot.conf")
        settings.write_text(SETTINGS.format(folder=folder, port=port, user=account.pw_name, group=group))
        process = Process([program, "-F", "-c", settings], Path(folder, "log"), cwd=folder, **owner)
        try:
            process.wait_for("starting up")
            yield Dovecot(port)
        finally:
            process.stop()
