import pytest

from coordination.cases.models import Letter
from tests.drafts.lists import LOUD, checked, draft_of
from tests.interference.complaints import report


@pytest.fixture
def lit(officer, as_user):
    def lit(path, **headers):
        sections = as_user(officer).get(path, headers=headers).context["nav_sections"]
        return [link.label for link in sections if link.current]

    return lit


@pytest.mark.parametrize(
    ("path", "section"), [("/", "Today"), ("/calendar/", "Today"), ("/report/", "Requests")]
)
def test_one_section_is_lit(lit, path, section):
    assert lit(path) == [section]


def test_letter_lights_the_section_of_its_case(lit, officer):
    complaint = report(officer)
    assert lit(f"/cases/{complaint.reference}/letters/{Letter.objects.get().pk}/") == ["Complaints"]


def test_calculation_lights_the_section_that_it_was_opened_from(lit, lva):
    path, draft = checked(lva, LOUD).get_absolute_url(), draft_of(lva, LOUD)
    assert lit(path) == ["Register"]
    assert lit(path, referer=f"http://testserver{draft.get_absolute_url()}") == ["Check cells"]
