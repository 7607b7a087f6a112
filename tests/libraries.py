"""What `tests.forks` imports once for all commands. None of it reads settings or the environment."""

import gc
import importlib

for name in [
    "django.contrib.auth.hashers",
    "django.core.management",
    "django.db.backends.sqlite3.base",
    "django.db.migrations",
    "django.db.models",
    "django.forms",
    "django.template.defaulttags",
    "django.test",
    "django.views.generic",
    "celery",
    "environ",
    "icalendar",
    "imapclient",
    "lxml.etree",
    "msal",
    "openpyxl",
    "psycopg",
    "pydantic",
    "pypdf",
    "rasterio",
    "reportlab.platypus",
    "rich.table",
    "segno",
    "coordination.arrangement.check",
    "coordination.formats.mime",
    "coordination.formats.reader",
]:
    importlib.import_module(name)

gc.freeze()
