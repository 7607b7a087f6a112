import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from coordination.operators import rights
from coordination.register.identity import Operators
from tests.operators.agreements import NOW

ACTING = {"by": None, "now": NOW}


def test_an_officer_gives_an_operator_other_names(client, officer):
    operator = rights.add_operator(officer.party, "Tet", **ACTING)
    client.force_login(officer)
    url = reverse("operators:other_names", args=[operator.pk])
    page = client.post(url, {"other_names": "Lattelecom\r\n\r\nTET\r\n<SIA Tet>"}, follow=True).text
    assert "It is also known as Lattelecom, &lt;SIA Tet&gt;." in page
    names = Operators("LVA")
    assert names.key("LATTELECOM") == names.key("Tet") != names.key("Bite")


def test_a_renamed_operator_is_still_known_by_its_old_name(lva):
    operator = rights.add_operator(lva, "Lattelecom", **ACTING)
    rights.rename_operator(operator, "Tet", **ACTING)
    assert operator.names == ["Tet", "Lattelecom"]


def test_two_operators_never_share_a_name(lva):
    tet, bite = (rights.add_operator(lva, name, **ACTING) for name in ("Tet", "Bite"))
    rights.set_other_names(tet, ["Lattelecom"], **ACTING)
    with pytest.raises(ValidationError, match="is a name of Tet"):
        rights.set_other_names(bite, ["lattelecom"], **ACTING)
    with pytest.raises(ValidationError, match="already entered"):
        rights.add_operator(lva, "Lattelecom", **ACTING)
