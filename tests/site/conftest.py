from functools import cache

import pytest
from django.template import Engine, Template

from coordination.requests import evidence
from tests import repeats, services
from tests.installation import Installation


@pytest.fixture
def installation(tmp_path):
    with Installation(tmp_path) as installation:
        yield installation


@pytest.fixture
def statuses_only(db, settings, monkeypatch, caplog):
    """For tests that look only at the status of thousands of pages, and open each as several users."""
    [loader] = Engine.get_default().template_loaders
    for refusal in ("403.html", "404.html"):  # a change of TEMPLATES would have every page compiled again
        monkeypatch.setitem(loader.get_template_cache, refusal, Template(""))
    # The test client would keep a copy of the context of every template, and the log a line for each refusal.
    monkeypatch.setattr(Template, "_render", lambda page, context: page.nodelist.render(context))
    caplog.set_level("ERROR", "django.request")
    repeats.keep_results(monkeypatch)
    monkeypatch.setattr(evidence, "calculation_report", cache(evidence.calculation_report))
    settings.SESSION_ENGINE = "django.contrib.sessions.backends.cache"


@pytest.fixture(scope="session")
def postgres():
    with services.postgres() as server:
        yield server


@pytest.fixture
def redis(tmp_path):
    with services.Redis(tmp_path) as server:
        yield server
