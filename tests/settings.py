"""The product's settings, kept away from the developer's own data and servers."""

import atexit
import gc
import os
import shutil
import tempfile

gc.set_threshold(50_000, 20, 20)  # as the command does

for _name in list(os.environ):
    if _name.startswith(("COORDINATION_", "OIDC_")) or _name in (
        "DATABASE_URL",
        "REDIS_URL",
        "EMAIL_URL",
        "IMAP_URL",
    ):
        del os.environ[_name]
os.environ["COORDINATION_HOME"] = _home = tempfile.mkdtemp(prefix="coordination-tests-")
atexit.register(shutil.rmtree, _home, ignore_errors=True)
os.environ["SECRET_KEY"] = "only-for-tests"
if "TEST_DATABASE_URL" in os.environ:
    os.environ["DATABASE_URL"] = os.environ["TEST_DATABASE_URL"]

from coordination.site.settings import *  # noqa: E402, F403
from coordination.site.settings import DATABASES, TEMPLATES  # noqa: E402

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["TEST"] = {"NAME": f"{_home}/test.sqlite3"}  # a file, which threads can share
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF; PRAGMA temp_store=MEMORY"
    DATABASES["default"]["OPTIONS"]["cached_statements"] = 2000
WHITENOISE_AUTOREFRESH = True  # or every test client would first look at each static file
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# No sweep runs beside a test, so every page would say so.
TEMPLATES[0]["OPTIONS"]["context_processors"].remove("coordination.site.health.banners")
