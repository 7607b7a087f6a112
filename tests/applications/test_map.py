from coordination.applications.map_features import SYMBOLS
from coordination.applications.outcomes import Group
from tests.applications.planners import free, over


def test_every_outcome_has_a_shape_of_its_own():
    assert SYMBOLS.keys() == set(Group)
    assert len({symbol.shape for symbol in SYMBOLS.values()}) == len(SYMBOLS)


def test_the_map_has_the_cells_of_the_table_and_no_other_operators(office, planner, as_user):
    application = planner.mail(free("M-1"), over("M-2"), over("R-1", operator="Rival Radio"))
    planner.submit(application)

    def shown(**filters):
        page = as_user(office.officer).get(application.get_absolute_url(), filters)
        rows = [
            (group["shape"], row) for group in page.context["features"]["groups"] for row in group["cells"]
        ]
        assert all(f'data-mark="{row.key}"' in page.text for _shape, row in rows)
        return {row.ref: shape for shape, row in rows}

    assert shown() == {"M-1": SYMBOLS[Group.FREE].shape, "M-2": SYMBOLS[Group.WAITING].shape}
    assert list(shown(group="waiting")) == ["M-2"]
