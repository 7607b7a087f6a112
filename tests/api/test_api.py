import csv

import pytest
from django.test import Client
from django.utils import timezone

from coordination.api import tokens
from coordination.api.models import Token
from coordination.api.operations import openapi
from coordination.assessments.models import StoredAssessment
from coordination.mail.models import Outgoing
from coordination.parties.models import Role
from tests.people import make_user
from tests.samples import DATA

with (DATA / "towns.csv").open(encoding="utf-8") as table:
    TOWNS = {row["ref"]: row for row in csv.DictReader(table)}
VALKA, QUIET, WRONG_PCI = (TOWNS[ref] for ref in ("LV-VALKA-1", "LV-RIGA-1", "LV-VALKA-3"))


def program(user):
    secret = tokens.issue(user, "Licensing", timezone.now())
    return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"})


@pytest.fixture
def client(officer):
    return program(officer)


def submit(client, *cells, key="one", **more):
    body = {"cells": cells, **more}
    return client.post("/api/v1/requests", body, "application/json", headers={"Idempotency-Key": key})


def test_assess_gives_the_expected_result_and_stores_nothing(client):
    typed = VALKA | {
        "latitude": 57.7752,
        "pci": [12],
        "synchronised": True,
        "effective_height_m": None,
        "x": 1,
    }
    [result] = client.post("/api/v1/assess", {"cells": [typed]}, "application/json").json()["cells"]
    assert (result["coordination"], result["pci"]) == ("required", "preferential_ok")
    assert result["lines"]["border"]["field_dbuv_m"] == pytest.approx(101.20, abs=0.1)
    assert any("column x" in warning for warning in result["warnings"])
    assert not StoredAssessment.objects.exists()


def test_assess_and_submit_warn_of_colliding_pcis(client):
    twin = QUIET | {"ref": "TWIN"}
    assert "collides with that of TWIN" in submit(client, QUIET, twin).json()["warnings"][0]
    [result] = client.post("/api/v1/assess", {"cells": [twin]}, "application/json").json()["cells"]
    assert "collides with that of the registered LV-RIGA-1" in " ".join(result["warnings"])


def test_every_error_is_named_with_its_place(client):
    refusal = submit(client, VALKA | {"eirp_dbw": 75}, QUIET | {"height_m": "tall"})
    assert refusal.status_code == 422
    assert [(e["place"], e["column"]) for e in refusal.json()["errors"]] == [
        ("cells[0]", "eirp_dbw"),
        ("cells[1]", "height_m"),
    ]


@pytest.mark.parametrize(
    ("body", "status"),
    [("{", 400), ("[]", 422), ('{"cells": []}', 422), (" " * 21_000_000, 413)],
    ids=["cut", "list", "empty", "huge"],
)
def test_a_bad_body_is_refused_in_the_same_shape(client, body, status):
    refusal = client.post("/api/v1/assess", body, "application/json")
    assert (refusal.status_code, list(refusal.json())) == (status, ["errors"])


def test_a_retry_gives_the_same_request_and_sends_nothing(client):
    first, again = submit(client, VALKA, QUIET).json(), submit(client, VALKA, QUIET).json()
    assert first == again
    assert (first["request"]["from"], [cell["ref"] for cell in first["request"]["cells"]]) == (
        "LVA",
        ["LV-VALKA-1"],
    )
    assert Outgoing.objects.count() == 1
    assert submit(client, VALKA).status_code == 409


def test_a_refused_submission_does_not_use_up_its_key(client):
    assert submit(client, WRONG_PCI).status_code == 422
    assert submit(client, WRONG_PCI, reason="Agreed by the operators.").json()["request"]


def test_a_party_cannot_submit_the_neighbours_cells(client):
    assert submit(client, TOWNS["EE-VALGA-1"]).status_code == 422


def test_requests_are_listed_shown_and_exported(client):
    made = submit(client, VALKA).json()["request"]
    assert client.get("/api/v1/requests").json() == {"count": 1, "requests": [made]}
    assert client.get("/api/v1/requests?direction=in").json()["count"] == 0
    assert client.get("/api/v1/requests?direction=sideways").status_code == 422
    url = f"/api/v1/requests/{made['reference']}"
    assert client.get(url).json() == made
    assert b"t_adm_ref_id=LV-VALKA-1" in client.get(f"{url}/export?format=itu").content
    assert client.get(f"{url}/export?format=itu&round=2").status_code == 404
    assert client.get("/api/v1/requests/LVA-2000-0001").status_code == 404


def test_each_party_reads_only_its_own_register(client, hosted_est):
    submit(client, VALKA, QUIET)
    ours, theirs = (
        each.get("/api/v1/register").json() for each in (client, program(make_user(hosted_est, Role.VIEWER)))
    )
    assert [(cell["ref"], cell["standing"]) for cell in ours["cells"]] == [
        ("LV-RIGA-1", "not_required"),
        ("LV-VALKA-1", "waiting"),
    ]
    assert [cell["ref"] for cell in theirs["cells"]] == ["LV-VALKA-1"]


def test_every_operation_needs_a_token_and_posting_needs_an_officer(officer, lva, as_user):
    viewer = program(make_user(lva, Role.VIEWER))
    paths = openapi()["paths"] | {"/api/v1/openapi.json": {"get": {}}}
    assert len(paths) == 8
    for path, methods in paths.items():
        for method in methods:
            for outsider in (Client(), as_user(officer), Client(headers={"Authorization": "Bearer wrong"})):
                assert outsider.generic(method, path).status_code == 401
            assert (viewer.generic(method, path).status_code == 403) == (method == "post")


def test_a_token_dies_when_it_is_revoked_or_its_user_is_switched_off(officer, lva, hosted_est, as_user):
    first, second = program(officer), program(officer)
    url = f"/account/tokens/{Token.objects.earliest('pk').pk}/revoke/"
    assert as_user(make_user(hosted_est, Role.ADMIN)).post(url).status_code == 404
    as_user(make_user(lva, Role.ADMIN)).post(url)
    assert [each.get("/api/v1/requests").status_code for each in (first, second)] == [401, 200]
    officer.is_active = False
    officer.save()
    assert second.get("/api/v1/requests").status_code == 401


def test_a_token_is_shown_once_and_only_its_digest_is_kept(officer, as_user):
    page = as_user(officer)
    secret = page.post("/account/tokens/", {"name": "Licensing"}).context["secret"]
    assert tokens.user_of(secret, timezone.now()) == officer
    assert secret not in page.get("/account/tokens/").text + str(list(Token.objects.values()))
