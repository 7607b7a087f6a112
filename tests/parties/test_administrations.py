import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from coordination.parties import administrations
from coordination.parties.models import Party
from tests.parties.signing_in import logged


def test_admin_edits_a_party_that_is_not_hosted(as_admin, est):
    posted = {
        "addresses": '"Tamm, M" <Mari@est.example>; post@est.example, mari@EST.example\r\n\r\nb@est.example',
        "domains": "@EST.example",
        "itu_address_code": "a",
        "itu_operating_agency": "001",
    }
    assert as_admin.post("/settings/parties/EST/", posted).status_code == 302
    est.refresh_from_db()
    assert est.addresses == ["Mari@est.example", "post@est.example", "b@est.example"]
    assert (est.domains, est.itu_address_code, est.itu_operating_agency) == (["est.example"], "A", "001")
    assert "addresses from coordination@est.example to Mari@est.example" in logged()[-1]


def test_hosted_neighbour_is_left_to_its_own_admins(as_admin, hosted_est):
    assert as_admin.post("/settings/parties/EST/", {"addresses": "x@est.example"}).status_code == 404
    page = as_admin.get("/settings/parties/").text
    assert "Edit Latvia" in page
    assert "Edit Estonia" not in page


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("addresses", "Coordination@EST.example", "both Parties"),
        ("addresses", "nobody", "not an e-mail address"),
        ("addresses", "post@õun.example", "not an e-mail address"),
        ("addresses", "", "required"),
        ("addresses", " ; ", "required"),
        ("domains", "a@lva.example", "not a domain"),
        ("itu_operating_agency", "1", "three digits"),
    ],
)
def test_bad_value_is_refused_at_its_field(as_admin, lva, field, value, words):
    page = as_admin.post("/settings/parties/LVA/", {"addresses": "a@lva.example", field: value})
    assert words in page.context["form"].errors[field][0]
    lva.refresh_from_db()
    assert lva.addresses == ["coordination@lva.example"]


def test_setting_up_again_keeps_what_is_not_given(lva):
    administrations.set_up([], {"EST": ["new@est.example"]}, timezone.now())
    assert list(Party.objects.order_by("code").values_list("hosted", "addresses")) == [
        (False, ["new@est.example"]),
        (True, ["coordination@lva.example"]),
    ]


def test_party_with_users_stays_hosted(officer):
    with pytest.raises(ValidationError, match="must stay hosted"):
        administrations.set_up(["EST"], {}, timezone.now())
    assert [party.code for party in Party.objects.filter(hosted=True)] == ["LVA"]
