import pytest

from coordination.cases.models import Event


@pytest.mark.parametrize(
    "change",
    [
        lambda event: event.save(),
        lambda event: event.delete(),
        lambda event: Event.objects.update(reason="another"),
        lambda event: Event.objects.all().delete(),
    ],
)
def test_event_is_never_changed(case, change):
    with pytest.raises(TypeError, match="append-only"):
        change(case.events.first())
