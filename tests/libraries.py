"""What `tests.forks` imports once for all commands. None of it reads settings."""

import gc
import importlib
import os
import pkgutil

from django.contrib.auth.hashers import PBKDF2PasswordHasher

from coordination import arrangement, formats

# Each of NumPy's threads reserves memory, which would count against the limit of a forked workbook reader.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

for name in [
    "django.core.management.commands.migrate",
    "django.core.management.commands.shell",
    "django.db.backends.sqlite3.base",
    "django.db.models",
    "django.forms",
    "django.shortcuts",
    "django.template.defaulttags",
    "django.test",
    "django.views.generic",
    "celery.app.base",
    "contourpy",
    "environ",
    "icalendar",
    "imapclient",
    "lxml.etree",
    "markdown_it",
    "msal",
    "openpyxl",
    "psycopg",
    "pydantic.networks",
    "pypdf",
    "rasterio",
    "reportlab.platypus",
    "rich.table",
    "segno",
    "smtplib",
    "yaml",
]:
    importlib.import_module(name)

for package in (arrangement, formats):
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)

arrangement.treaty.signed()  # which the settings ask for
PBKDF2PasswordHasher.iterations = 1000  # a million take half a second for each login that is added
gc.freeze()
