from coordination.pages.responses import paged
from coordination.parties.models import Role, User
from tests.people import make_user


def test_a_list_that_is_counted_only_so_far_can_still_be_read_to_its_end(lva, rf):
    users = [make_user(lva, Role.VIEWER, username=f"user-{number}") for number in range(7)]
    pages = [
        paged(rf.get(f"/?page={n}"), User.objects.order_by("pk"), 2, count_up_to=4) for n in (1, 2, 3, 4)
    ]
    assert [user for page in pages for user in page] == users
    assert [(page.paginator.more_than, page.has_next()) for page in pages] == [
        (4, True),
        (4, True),
        (6, True),
        (None, False),
    ]
