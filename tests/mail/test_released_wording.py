"""Admins of release 1.0.0 stored their wordings under these keys, with these placeholders."""

import pytest

from coordination.site.letters import LETTERS

RELEASED = {
    "request": "cells count note item reminder_days days",
    "new-round": "cells count note round item reminder_days days",
    "acknowledgement": "cells count received_on last_day",
    "reminder": "cells count received_on last_day item",
    "reply": "cells count note",
    "silence": "cells count received_on last_day coordinated_on item reminder",
    "silence-undone": "cells count cause",
    "withdrawal": "cells count note",
    "complaint": "nature frequency field action note",
    "complaint-acknowledgement": "reported_on note",
    "complaint-measures": "reported_on note",
    "complaint-follow-up": "reported_on note",
    "complaint-closure": "reported_on note",
}


@pytest.mark.parametrize(("key", "names"), RELEASED.items())
def test_released_letter_keeps_its_key_and_its_placeholders(key, names):
    assert {"reference", "sender", "addressee", *names.split()} <= set(LETTERS[key].placeholders)
