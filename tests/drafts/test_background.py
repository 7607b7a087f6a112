import threading
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.urls import reverse
from django.utils import timezone
from kombu.exceptions import OperationalError

from coordination.assessments.models import StoredAssessment
from coordination.drafts import background, editing, submitting, todo, uploads
from coordination.drafts.models import Chunk, Upload
from coordination.radio.pattern import Pattern
from tests.drafts.lists import LOUD, NOW, draft_of, fates, table_of, towns
from tests.installation import Installation
from tests.processes import wait_for
from tests.services import Redis

LATER = NOW + background.LEASE + timedelta(seconds=1)


@pytest.fixture
def small_chunks(monkeypatch):
    monkeypatch.setattr(background, "CHUNK_CELLS", 5)


@pytest.fixture
def prompts(monkeypatch):
    """Prompts are lost, as in a flushed Redis, and counted here."""
    lost = []
    monkeypatch.setattr(background, "prompt", lambda: lost.append(1))
    return lost


def take(party, data):
    return uploads.take(Upload(party=party, name="cells.csv", data=data), by=None, now=NOW)


@pytest.fixture
def queued(lva, small_chunks, prompts):
    """Fourteen cells in three chunks."""
    return take(lva, towns("LV"))


def drain(now=NOW):
    while background.work(now):
        pass


def test_chunks_give_the_same_draft_as_a_check_at_once(queued, lva, monkeypatch):
    drain()
    monkeypatch.setattr(background, "CHUNK_CELLS", 100)
    columns = ("ref", "warnings", "assessment__inputs", "assessment__result")
    in_chunks, at_once = (
        list(draft.cells.order_by("position").values_list(*columns))
        for draft in (queued, take(lva, towns("LV")))
    )
    assert len(in_chunks) == 14
    assert in_chunks == at_once


def test_the_page_shows_progress_and_nothing_is_sent_or_changed_meanwhile(queued, as_user, officer):
    background.work(NOW)
    client = as_user(officer)
    assert 'value="5" max="14"' in client.get(queued.get_absolute_url()).text
    assert client.get(reverse("drafts:progress", args=[queued.pk])).json()["done"] == 5
    with pytest.raises(ValidationError, match="still being checked"):
        submitting.plan(queued, now=NOW)
    with pytest.raises(ValidationError, match="still being checked"):
        editing.remove(queued, [LOUD.ref], by=None, now=NOW)
    drain()
    assert client.get(reverse("drafts:progress", args=[queued.pk])).json() == {}


def test_a_dead_workers_chunk_is_taken_over_and_stored_once_even_if_it_wakes(queued):
    abandoned = background.claim(NOW)
    drain()
    assert queued.cells.count() == 9
    drain(LATER)
    background.finish(abandoned, LATER)
    assert queued.cells.count() == StoredAssessment.objects.count() == 14


def test_a_claim_does_not_outlast_a_clock_that_steps_back(queued):
    background.claim(NOW + timedelta(days=1))
    drain()
    assert queued.cells.count() == 14


def test_the_sweep_prompts_only_while_nobody_is_at_work(queued, prompts, django_assert_num_queries):
    background.resume(NOW)
    background.claim(NOW)
    background.resume(NOW)
    assert len(prompts) == 1
    background.resume(LATER)
    assert len(prompts) == 2
    drain(LATER)
    with django_assert_num_queries(1):
        background.resume(LATER)
    assert len(prompts) == 2


def test_a_failing_chunk_is_reported_and_tried_again_without_stopping_the_rest(queued, lva, monkeypatch):
    check = background.check
    with monkeypatch.context() as patch:
        patch.setattr(
            background, "check", lambda items, now: check(items, now) if items[0].position else 1 / 0
        )
        drain()
    assert queued.cells.count() == 9
    assert [task.urgent for task in todo.tasks(lva, NOW)] == [True]
    drain(LATER)
    assert queued.cells.count() == 14


def test_a_later_upload_does_not_wait_for_the_end_of_an_earlier_one(queued, lva):
    background.work(NOW)
    later = take(lva, towns("LV"))
    assert background.claim(NOW).draft == later


def test_a_draft_that_is_deleted_during_its_check_leaves_nothing(queued):
    chunk = background.claim(NOW)
    editing.delete(queued)
    background.finish(chunk, NOW)
    assert not StoredAssessment.objects.exists()


def test_a_new_check_in_the_background_keeps_patterns_and_decisions(lva, small_chunks, prompts):
    cut = ((0.0, 0.0), (180.0, 20.0))
    cells = [
        replace(LOUD, ref=f"C{n}", pci=(200,), pattern=Pattern(name="P", horizontal=cut, vertical=cut))
        for n in range(6)
    ]
    draft = draft_of(lva, *cells)
    draft.cells.update(fingerprint="of another border", pci_reason="Shared site")
    uploads.check_again(draft, by=None, now=NOW)
    assert draft.chunks.count() == 2
    drain()
    assert [row.assessment.cell for row in draft.cells.order_by("position")] == cells
    assert set(fates(draft).values()) == {"carried"}


def test_an_upload_is_kept_while_redis_is_down(
    lva, small_chunks, settings, monkeypatch, django_capture_on_commit_callbacks
):
    def refuse():
        raise OperationalError

    settings.REDIS_URL = "redis://redis.invalid"
    monkeypatch.setattr(background.check_chunk, "delay", refuse)
    with django_capture_on_commit_callbacks(execute=True) as callbacks:
        draft = take(lva, towns("LV"))
    assert (len(callbacks), draft.chunks.count()) == (1, 3)


@pytest.mark.django_db(transaction=True)
def test_without_redis_a_thread_checks_the_cells(lva, small_chunks):
    draft = take(lva, towns("LV"))
    for thread in threading.enumerate():
        if thread.name == "checking cells":
            thread.join(60)
    assert (draft.cells.count(), draft.chunks.count()) == (14, 0)


def database_url():
    database = connection.settings_dict
    if connection.vendor == "sqlite":
        return f"sqlite:///{database['NAME']}"
    login = f"{database['USER']}:{database['PASSWORD']}@" if database["USER"] else ""
    port = f":{database['PORT']}" if database["PORT"] else ""
    return f"postgres://{login}{database['HOST']}{port}/{database['NAME']}"


@pytest.mark.servers
@pytest.mark.django_db(transaction=True)
def test_an_upload_survives_a_killed_worker_and_a_flushed_redis(lva, prompts, tmp_path, monkeypatch):
    monkeypatch.setattr(background, "CHUNK_CELLS", 50)
    draft = take(lva, table_of(*(replace(LOUD, ref=f"C{n}") for n in range(800))))
    with (
        Redis(tmp_path) as redis,
        Installation(
            tmp_path, REDIS_URL=redis.url, DATABASE_URL=database_url(), SECRET_KEY="x" * 50
        ) as server,
    ):
        worker = server.celery("worker", "--concurrency=2")
        server.run("tick")
        wait_for(draft.cells.exists, lambda: worker.output)
        worker.kill()
        redis.flush()
        assert Chunk.objects.exists()

        later = timezone.now() + 2 * background.LEASE
        worker = server.celery("worker", "--concurrency=2", at=later)
        server.run("tick", at=later)
        wait_for(lambda: not Chunk.objects.exists(), lambda: worker.output)
    assert draft.cells.count() == StoredAssessment.objects.count() == 800
