import json
from dataclasses import fields
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from coordination.arrangement.conditions import Conditions, Limits
from coordination.formats.problems import BadInput
from coordination.formats.reply.answer import CellAnswer, conditions_json
from coordination.formats.reply.conditions import LIMITS, limit_texts, limits_from_json, read_limits

NAMES = [limit.name for limit in LIMITS]
tenths = st.integers(0, 600).map(lambda number: number / 10)
limits = st.builds(
    Limits,
    max_eirp_dbw=st.none() | tenths,
    min_downtilt_deg=st.none() | tenths,
    azimuth_range_deg=st.none() | st.tuples(tenths, tenths),
    allowed_pcis=st.none() | st.sets(st.integers(0, 1007), min_size=1).map(sorted).map(tuple),
    last_date=st.none() | st.dates(date(2020, 1, 1), date(2100, 1, 1)),
)


def test_every_limit_can_be_typed():
    assert [field.name for field in fields(Limits)] == NAMES


@given(limits)
def test_limits_read_back_from_a_form_and_from_json(limits):
    assert read_limits(limit_texts(limits)) == limits
    assert limits_from_json(json.loads(json.dumps(limits.as_json()))) == limits
    assert Limits.from_json(limits.as_json()) == limits


@given(st.sampled_from(NAMES), st.text() | st.text("0123456789-., to"))
def test_any_text_is_read_or_refused_by_name(name, text):
    try:
        assert set(read_limits({name: text}).as_json()) <= {name}
    except BadInput as bad:
        refused = [problem.column for problem in bad.problems]
    else:
        refused = [name]
    assert refused == [name]


def test_limits_are_read_as_people_type_them():
    typed = {"max_eirp_dbw": "39,5 dBW", "azimuth_range_deg": "350° to 20°", "allowed_pcis": "12, 84 - 86"}
    assert read_limits(typed) == Limits(
        max_eirp_dbw=39.5, azimuth_range_deg=(350, 20), allowed_pcis=(12, 84, 85, 86)
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("max_eirp_dbw", "40 dBm"),
        ("max_eirp_dbw", "75"),
        ("max_eirp_dbw", "nan"),
        ("azimuth_range_deg", "80"),
        ("azimuth_range_deg", "-10-20"),
        ("azimuth_range_deg", "10-400"),
        ("allowed_pcis", "9-3"),
        ("allowed_pcis", "0-9999"),
        ("allowed_pcis", "1 " * 5000),
        ("last_date", "soon"),
    ],
    ids=lambda value: value[:20],
)
def test_a_limit_that_is_not_understood_is_refused(name, text):
    with pytest.raises(BadInput, match=name):
        read_limits({name: text})


@pytest.mark.parametrize("more", [{"max_duty_cycle": 0.5}, {"max_height_m": "low"}, {"allowed_pcis": []}])
def test_limits_that_are_understood_only_in_part_stay_text(more):
    sent = conditions_json(Conditions("At night.", Limits(max_eirp_dbw=40)))
    answer = CellAnswer(ref="A", round=1, outcome="agreed_with_conditions", **sent)
    assert answer.conditions == Conditions("At night.", Limits(max_eirp_dbw=40))
    answer.limits.update(more)
    assert answer.conditions == Conditions("The e.i.r.p. is at most 40 dBW. At night.")
