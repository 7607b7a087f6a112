import os
import subprocess
import sys

import pytest

from tests import services
from tests.samples import ROOT

pytestmark = pytest.mark.servers


def test_transactions_that_meet_on_postgresql_never_deadlock():
    """In a process of its own, since Django chooses its database once."""
    with services.postgres() as server:
        done = subprocess.run(
            [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", "tests/requests/lock_meetings.py"],
            env=os.environ | {"TEST_DATABASE_URL": server.new_database()},
            cwd=ROOT,
            capture_output=True,
            text=True,
            timeout=600,
        )
    assert done.returncode == 0, done.stdout + done.stderr
