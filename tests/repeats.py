"""The office's tests check and send the same few cells, so some pure functions keep their results.

tests/radio and tests/formats call them afresh, and so does every test on PostgreSQL.
"""

import pickle
from functools import lru_cache

from django.db import connection
from django.utils.translation import get_language

from coordination.arrangement import check, contours
from coordination.formats import mime
from coordination.formats.annex3 import pdf, sheet
from coordination.radio.contours import reached
from coordination.radio.level_search import level_peaks
from coordination.radio.survey import Survey

_peaks = lru_cache(maxsize=500)(level_peaks)
_read_mail, _search_mail = map(lru_cache(maxsize=20), (mime.read, mime.search))


@lru_cache(maxsize=100)
def _reached(link, lines, terrain, geography, level):
    return reached(Survey(link, lines, geography.coast, terrain), geography, level)


def _by_value(write):
    @lru_cache(maxsize=100)
    def written(arguments, _language):
        submission, options = pickle.loads(arguments)
        return write(submission, **options)

    return lambda submission, **options: written(pickle.dumps((submission, options)), get_language())


_write_pdf, _write_xlsx = _by_value(pdf.write_pdf), _by_value(sheet.write_xlsx)


def keep_results(monkeypatch):
    if connection.vendor != "sqlite":
        return
    monkeypatch.setattr(check, "level_peaks", lambda links, *ground: _peaks(tuple(links), *ground))
    monkeypatch.setattr(
        contours, "reached", lambda at, *where: _reached(at.link, at.lines, at.terrain, *where)
    )
    monkeypatch.setattr(mime, "read", _read_mail)
    monkeypatch.setattr(mime, "search", _search_mail)
    monkeypatch.setattr(pdf, "write_pdf", _write_pdf)
    monkeypatch.setattr(sheet, "write_xlsx", _write_xlsx)
