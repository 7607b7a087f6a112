"""The sweep in real processes: in `serve` alone, and with Celery, Redis and PostgreSQL, through their faults.

The dates are those of a request received on 11 January 2027: day 45 is 25 February, and day 66 is 18 March.
"""

import re

import psycopg
import pytest

from tests.installation import ADDRESSES
from tests.mailservers import MailServers
from tests.processes import wait_for
from tests.samples import DATA
from tests.site.web import Visitor

pytestmark = pytest.mark.servers

DAY_0, DAY_45, DAY_66 = "2027-01-11T10:00+02:00", "2027-02-25T09:00+02:00", "2027-03-18T08:00+02:00"
HEADER, VALKA = (DATA / "towns.csv").read_text().splitlines()[:2]


def table(*refs):
    return "\n".join([HEADER, *(VALKA.replace("LV-VALKA-1", ref) for ref in refs)])


@pytest.fixture
def smtp(tmp_path):
    with MailServers(tmp_path) as mail:
        yield mail.smtp


@pytest.fixture
def embedded(installation, smtp):
    installation.env |= {"EMAIL_URL": smtp.url, "COORDINATION_SWEEP_SECONDS": "1"}
    return installation.init("LVA")


@pytest.fixture
def server(installation, smtp, postgres, redis):
    installation.env |= {"EMAIL_URL": smtp.url, "COORDINATION_SWEEP_SECONDS": "1"}
    installation.env |= {"DATABASE_URL": postgres.new_database(), "REDIS_URL": redis.url}
    return installation.init("LVA")


def submit(installation, ref, at=None):
    (installation.folder / "cells.csv").write_text(table(ref))
    return installation.run("submit", "cells.csv", "--from=LVA", at=at).stdout.strip()


def start_worker(installation, at=None):
    worker = installation.celery("worker", "--concurrency=2", "--without-mingle", at=at)
    worker.wait_for(" ready")
    return worker


def estonia_got(smtp):
    return [delivery.kind for delivery in smtp.messages if ADDRESSES["EST"] in delivery.recipients]


def wait_for_letters(smtp, *kinds):
    wait_for(lambda: len(estonia_got(smtp)) >= len(kinds), lambda: f"{kinds}; got {estonia_got(smtp)}")
    assert estonia_got(smtp) == list(kinds)


def wait_for_more_sweeps(worker):
    before = worker.output.count("succeeded")
    wait_for(lambda: worker.output.count("succeeded") >= before + 4, lambda: worker.output)


def first_cell(installation, reference):
    cell = installation.json("show", reference, "--json")["cells"][0]
    return cell["status"], cell["decided_at"]


def signed_in_officer(installation):
    name = installation.adduser("LVA", "officer")
    officer = Visitor(installation.serve().url)
    officer.sign_in(name)
    return officer


def send_from_the_page(officer):
    draft = officer.post("/drafts/", files={"file": ("cells.csv", table("A"))}).headers["Location"]
    previewed = re.search(r'name="previewed" value="(\w+)"', officer.get(f"{draft}send/").text)[1]
    assert officer.post(f"{draft}send/", send="", previewed=previewed).status_code == 302


def test_serve_alone_sends_reminds_and_coordinates(embedded, smtp):
    reference, letters = submit(embedded, "A", at=DAY_0), []
    for day, kind in ((DAY_0, "request"), (DAY_45, "reminder"), (DAY_66, "notice")):
        assert first_cell(embedded, reference) == ("waiting", None)
        process = embedded.serve(at=day)
        letters.append(kind)
        wait_for_letters(smtp, *letters)
        wait_for(lambda process=process: Visitor(process.url).health()["healthy"])
        process.stop()
        assert reference in process.output
    assert first_cell(embedded, reference) == ("coordinated_by_silence", "2027-03-18T00:00:00+02:00")


def test_two_beats_and_a_worker_do_each_thing_once(server, smtp):
    reference, letters = submit(server, "A", at=DAY_0), []
    for day, kind in ((DAY_0, "request"), (DAY_45, "reminder"), (DAY_66, "notice")):
        assert first_cell(server, reference) == ("waiting", None)
        beats = [server.celery("beat", at=day) for _ in range(2)]
        worker = start_worker(server, at=day)
        for beat in beats:
            beat.wait_for("Sending due task")
        wait_for_more_sweeps(worker)
        letters.append(kind)
        wait_for_letters(smtp, *letters)
        for process in (*beats, worker):
            process.stop()
        assert "ERROR" not in worker.output
    assert estonia_got(smtp) == letters
    assert first_cell(server, reference) == ("coordinated_by_silence", "2027-03-18T00:00:00+02:00")


def test_serve_sends_at_once_what_an_officer_queues(embedded, smtp):
    embedded.env["COORDINATION_SWEEP_SECONDS"] = "3600"
    officer = signed_in_officer(embedded)
    wait_for(lambda: officer.health()["healthy"], "the only sweep")
    send_from_the_page(officer)
    wait_for_letters(smtp, "request")


def test_worker_sends_at_once_with_no_beat_and_serve_leaves_the_sweep_to_it(server, smtp):
    officer = signed_in_officer(server)
    send_from_the_page(officer)
    assert estonia_got(smtp) == []
    start_worker(server)
    wait_for_letters(smtp, "request")
    assert officer.health()["checks"]["sweep"] is False


def test_redis_that_is_flushed_or_down_loses_nothing_and_fails_no_officer(server, smtp, redis):
    officer, worker = signed_in_officer(server), start_worker(server)
    server.celery("beat")
    wait_for_more_sweeps(worker)
    redis.flush()
    submit(server, "B")
    wait_for_letters(smtp, "request")

    redis.stop()
    send_from_the_page(officer)
    network = table(*(f"N{number}" for number in range(300)))  # enough to be checked by the workers
    draft = officer.post("/drafts/", files={"file": ("network.csv", network)}).headers["Location"]
    redis.start()
    wait_for_letters(smtp, "request", "request")
    wait_for(lambda: "<progress" not in officer.get(draft).text, "the network's check")
    wait_for_more_sweeps(worker)
    assert estonia_got(smtp) == ["request", "request"]


@pytest.mark.parametrize("sweeper", ["serve", "celery"])
def test_dropped_database_connections_lose_nothing(server, smtp, postgres, sweeper):
    if sweeper == "serve":
        del server.env["REDIS_URL"]
    reference = submit(server, "A", at=DAY_0)
    server.run("tick", at="2027-01-11T10:01+02:00")
    # A lock holds the sweep in mid-transaction, as it is about to queue the notice.
    with psycopg.connect(server.env["DATABASE_URL"]) as blocker:
        blocker.execute("LOCK TABLE mail_outgoing IN EXCLUSIVE MODE")
        visitor = Visitor(server.serve(at=DAY_66).url)
        if sweeper == "celery":
            server.celery("beat", at=DAY_66)
            start_worker(server, at=DAY_66)
        wait_for(postgres.drop_waiting_connections, "a sweep that waits for the lock")
        assert first_cell(server, reference) == ("waiting", None)
    wait_for_letters(smtp, "request", "notice")
    wait_for(lambda: visitor.health()["healthy"])
    assert first_cell(server, reference) == ("coordinated_by_silence", "2027-03-18T00:00:00+02:00")
    assert estonia_got(smtp) == ["request", "notice"]
