import pytest
from django.core.management import call_command
from django.utils import timezone

from coordination.site import sweep, upgrades
from coordination.site.models import PendingUpgrade


def test_new_installation_has_nothing_to_upgrade(lva, monkeypatch):
    ran = []
    monkeypatch.setattr(upgrades, "STEPS", {"1.0.0": {"noting": ran.append}})
    upgrades.finish(timezone.now())
    assert ran == []


def test_failed_step_is_tried_again_and_the_others_run_once(lva, monkeypatch):
    ran, steps = [], {"dividing": lambda now: 1 / 0}
    steps["noting"] = lambda now: ran.append("noting")
    monkeypatch.setattr(upgrades, "STEPS", {"1.0.0": steps})
    PendingUpgrade.objects.create(from_release="1.0.0")
    with pytest.raises(ExceptionGroup):
        upgrades.finish(timezone.now())
    steps["dividing"] = lambda now: ran.append("dividing")
    assert sweep.run() == sweep.run() == []
    assert ran == ["noting", "dividing"]
    assert not PendingUpgrade.objects.exists()


def test_init_says_when_the_upgrade_is_not_finished(lva, monkeypatch, capsys):
    monkeypatch.setattr(upgrades, "STEPS", {"1.0.0": {"dividing": lambda now: 1 / 0}})
    PendingUpgrade.objects.create(from_release="1.0.0")
    call_command("init")
    assert "each sweep tries again" in capsys.readouterr().err
