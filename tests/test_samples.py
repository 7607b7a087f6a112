import pytest

from tests.samples import shared


@pytest.mark.parametrize(("required", "outcome"), [("", pytest.skip.Exception), ("1", pytest.fail.Exception)])
def test_a_missing_shared_file_skips_its_test_unless_it_is_required(monkeypatch, required, outcome):
    monkeypatch.setenv("REQUIRE_SHARED", required)
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as raised:
        shared("no-such-file")
    assert raised.type is outcome
