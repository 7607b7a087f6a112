import gc
import os

import pytest
from django.db import connection
from django.db.models.signals import post_migrate
from django.test import Client
from hypothesis import settings
from hypothesis.internal.conjecture import providers

from coordination.formats.table import sheets
from coordination.parties.models import Party, Role
from tests import forks, repeats
from tests.people import make_user

pytest_plugins = ["tests.replay"]

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")
# Hypothesis also draws constants from whichever of our modules happen to be imported. That depends on the
# order of the tests, so without this line the same seed would not give the same examples.
providers._get_local_constants = lambda: providers._local_constants


# Roles take the place of Django's permissions, which it would create anew after each test that commits.
post_migrate.disconnect(dispatch_uid="django.contrib.auth.management.create_permissions")


def pytest_ignore_collect(collection_path, config):
    """Importing the browser's tests takes each worker a second, even if none of them is run."""
    return (collection_path.name == "browser" and "not browser" in config.option.markexpr) or None


def pytest_collection_finish():
    gc.freeze()  # what is imported stays, so no later collection of garbage need go through it


@pytest.fixture(scope="session", autouse=True)
def own_cache_folder(tmp_path_factory):
    """The copies of the tests' terrain stay out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def forked_workbook_reader():
    """Starting Python takes longer than reading a workbook. The run on PostgreSQL still starts it."""

    def forked(module, args, data):
        return forks.run(
            module, args, env=dict(os.environ), cwd=sheets._ROOT, input=data, timeout=sheets._WORKBOOK_SECONDS
        )

    with pytest.MonkeyPatch.context() as patch:
        if connection.vendor == "sqlite":
            patch.setattr(sheets, "_run_module", forked)
        yield


@pytest.fixture
def lva(db, monkeypatch):
    """Latvia is hosted, and reaches Estonia by e-mail."""
    repeats.keep_results(monkeypatch)
    Party.objects.create(code="EST", addresses=["coordination@est.example"])
    return Party.objects.create(code="LVA", hosted=True, addresses=["coordination@lva.example"])


@pytest.fixture
def est(lva):
    return lva.neighbour()


@pytest.fixture
def hosted_est(est):
    est.hosted = True
    est.save()
    return est


@pytest.fixture
def officer(lva):
    return make_user(lva, Role.OFFICER)


@pytest.fixture
def as_user():
    """Gives a test client that is signed in as a user."""

    def signed_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in
