from datetime import date

from django.urls import reverse
from django.utils import timezone

from coordination.register.models import RegisteredCell
from tests.drafts.lists import as_file
from tests.drafts.test_columns import as_shown, table


def test_an_import_asks_about_a_column_and_keeps_its_file_and_terms(as_user, officer):
    client, terms = as_user(officer), {"reference": "4-1/123", "standing": "agreed"}
    data = table(("eirp_dbw", "Level"), more=(",When", ",2023-05-04"))
    form = client.post(reverse("register:import"), {"file": as_file(data), **terms}).context["form"]
    assert not RegisteredCell.objects.exists()
    answers = as_shown(form.columns, {"Level": "eirp (dBm)", "When": "coordinated_on"})
    client.post(reverse("register:import"), {"held": form.held.pk, **answers, **terms})
    cell = RegisteredCell.objects.get()
    assert (cell.assessment.cell.eirp_dbw, cell.reference) == (15, "4-1/123")
    assert timezone.localdate(cell.agreed.at) == date(2023, 5, 4)
