"""Seeded random histories of the register, held against a model that shares no code with the product.

Every cell is LTE, and far over its level where it has one. A turn is a right angle and a move is many
kilometres, so the model needs no propagation: parameters cover those on the same mast and azimuth with no
more power, on any terrain.
"""

import random
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np
import pytest

from coordination.arrangement.cell import Technology
from coordination.arrangement.conditions import Limits
from coordination.drafts import services as drafts
from coordination.formats.exchange import Action, Entry
from coordination.register.listing import cell_json
from coordination.register.models import RegisteredCell
from coordination.requests import replies
from coordination.requests.decisions import Decision
from coordination.requests.models import Request, RequestedCell
from coordination.requests.outgoing import retirement, submission, withdrawal
from tests.requests.office import DAY_0, failure_report, letter, notice
from tests.samples import cell

STEPS, STEPS_WITH_TERRAIN = 45, 5
COORDINATED = {"agreed", "agreed_with_conditions", "coordinated_by_silence"}
MOST_DBW = 44  # the limit of every condition that has one


class Radio(NamedTuple):
    mast: tuple[float, float]
    azimuth: int
    power: int

    def covers(self, other):
        return (self.mast, self.azimuth) == (other.mast, other.azimuth) and other.power <= self.power


@dataclass
class Asking:
    """One cell in one round."""

    pk: int
    request: int
    letter: int | None
    radio: Radio
    day_0: date | None
    status: str = "waiting"
    has_limit: bool = False
    current: bool = True  # no later round of its request has the cell
    void: bool = False  # the cell has been given up since

    @property
    def is_open(self):
        return self.current and self.status in ("waiting", "question")


@dataclass
class Station:
    country: str
    operator: str
    ref: str
    masts: list[tuple[float, float]]
    azimuths: tuple[int, int]
    listed: Radio | None = None
    askings: list[Asking] = field(default_factory=list)

    def agreements(self):
        return [each for each in self.askings if each.status in COORDINATED and not each.void]

    def may_use(self, radio):
        return any(self._allows(each, radio) for each in self.agreements())

    def _allows(self, agreement, radio):
        if agreement.status == "agreed_with_conditions":
            met = radio.power <= MOST_DBW if agreement.has_limit else radio == agreement.radio
            return met and agreement.radio.covers(radio)
        later = self.askings[self.askings.index(agreement) + 1 :]
        refused = any(each.status == "refused" and each.radio == radio for each in later)
        return agreement.radio.covers(radio) and not (refused and agreement.status != "agreed")

    def running(self):
        return [each for each in self.askings if each.is_open and each.status == "waiting" and each.day_0]

    def must_be_sent(self, radio):
        answered = any(
            each.radio.covers(radio) and each.status in ("refused", "question", "agreed_with_conditions")
            for each in self.askings[-1:]
        )
        return not (
            answered or self.may_use(radio) or any(each.radio.covers(radio) for each in self.running())
        )

    def must_not_be_sent(self, radio):
        last = self.askings[-1] if self.askings else None
        refused = any(each.status == "refused" for each in self.askings)  # doubt may send it
        runs = last in self.running() and not refused
        in_force = last and not last.void and (last.status == "agreed" or runs)
        return in_force and last.radio.covers(radio)


class History:
    def __init__(self, office, seed):
        self.office, self.random, self.day = office, random.Random(seed), 0
        self.ours = [
            Station("LVA", "Operator A", "LV-1", [(57.7752, 26.011), (57.86, 24.37)], (0, 90)),
            Station("LVA", "Operator B", "LV-1", [(57.578, 27.025), (57.72, 26.02)], (0, 90)),
            Station("LVA", "Operator A", "LV-2", [(57.78, 25.98)], (0, 90)),
        ]
        self.theirs = [
            Station("EST", "Operator C", "EE-A", [mast], (180, 270))
            for mast in ((57.7769, 26.0473), (57.80, 26.12))
        ]
        self.done = Counter()

    @property
    def today(self):
        return DAY_0.date() + timedelta(self.day)

    def step(self):
        acts = {
            self.send_list: 9,
            self.hear_request: 3,
            self.reply: 7,
            self.amend: 2,
            self.take_back: 2,
            self.give_up: 1,
            self.retire: 1,
            self.bounce: 1,
            self.refuse_afterwards: 2,
            self.wait: 3,
        }
        while not (act := self.random.choices(list(acts), list(acts.values()))[0])():
            pass
        self.done[act.__name__] += 1
        self.office.sweep(self.day)

    def pick(self, stations, wanted):
        found = [(s, each) for s in stations for each in s.askings if each.current and wanted(each)]
        return self.random.choice(found) if found else (None, None)

    def vary(self, station, *, may_move=True):
        old = station.listed or Radio(station.masts[0], station.azimuths[0], 45)
        moves = may_move and station.listed and self.random.random() < 0.1
        return Radio(
            self.random.choice(station.masts) if moves else old.mast,
            self.random.choice(station.azimuths) if self.random.random() < 0.2 else old.azimuth,
            self.random.choice([43, 45, 45, 47, old.power]),
        )

    def cell(self, station, radio):
        return cell(
            ref=station.ref,
            country=station.country,
            operator=station.operator,
            latitude=radio.mast[0],
            longitude=radio.mast[1],
            technology=Technology.LTE,
            synchronised=False,
            bandwidth_mhz=20,
            pci=(12 if station.country == "LVA" else 170,),
            azimuth_deg=radio.azimuth,
            eirp_dbw=radio.power,
            in_service=date(2027, self.random.choice([6, 7]), 1),
        )

    def asked(self, station, radio, requested):
        round = requested.round
        for old in station.askings:
            if old.request == round.request_id:
                old.current = False
            elif old.is_open and station in self.ours:
                old.status = "withdrawn"
        station.askings.append(Asking(requested.pk, round.request_id, round.letter_id, radio, self.today))

    def send_list(self):
        operator = self.random.choice(["Operator A", "Operator B"])
        rows = [(station, self.vary(station)) for station in self.ours if station.operator == operator]
        entries = [
            Entry(
                ref=station.ref,
                cell=self.cell(station, radio),
                action=Action.MODIFY
                if station.listed and self.position(station) != radio.mast
                else Action.ADD,
            )
            for station, radio in rows
        ]
        draft = drafts.create(self.office.party, entries, name="List", **self.office.acting)
        if anyway := self.random.random() < 0.15:
            draft.cells.update(added=True)
        round = submission.submit(draft, **self.office.acting)
        sent = {(c.cell.latitude, c.cell.longitude): c for c in (round.cells.all() if round else ())}
        for station, radio in rows:
            if radio.mast in sent:
                assert anyway or not station.must_not_be_sent(radio)
                self.asked(station, radio, sent[radio.mast])
            else:
                assert not anyway
                assert not station.must_be_sent(radio)
            station.listed = radio
        return True

    def amend(self):
        station, asking = self.pick(self.ours, lambda each: True)
        if not station or asking.radio.mast != self.position(station):
            return False
        radio = self.vary(station, may_move=False)._replace(mast=asking.radio.mast)
        draft = submission.start_amendment(self.case(asking), [asking.pk], **self.office.acting)
        ref = draft.cells.get().ref
        drafts.replace_cell(draft, ref, replace(self.cell(station, radio), ref=ref), **self.office.acting)
        self.asked(station, radio, submission.submit(draft, **self.office.acting).cells.get())
        station.listed = radio
        return True

    def hear_request(self):
        station = self.random.choice(self.theirs)
        radio = station.listed = self.vary(station)
        attached = notice(self.cell(station, radio), reference=f"THEIRS-{self.done.total():04}")
        message = self.office.receive(letter("New cells", files={"t12.txt": attached}))
        self.asked(station, radio, RequestedCell.objects.get(round__message=message))
        return True

    def case(self, asking):
        return Request.objects.get(pk=asking.request)

    def reply(self):
        station, asking = self.pick(self.ours + self.theirs, lambda each: each.is_open and each.day_0)
        if not station:
            return False
        asking.status = self.random.choice(
            ["agreed", "agreed", "agreed_with_conditions", "refused", "refused", "question"]
        )
        asking.has_limit = asking.status == "agreed_with_conditions" and self.random.random() < 0.5
        limits = Limits(max_eirp_dbw=MOST_DBW) if asking.has_limit else Limits()
        decisions = {asking.pk: Decision(asking.status, "As we discussed.", limits)}
        if station in self.ours:
            replies.record(self.case(asking), decisions, received_on=self.today, **self.office.acting)
        else:
            replies.answer(self.case(asking), decisions, **self.office.acting)
        return True

    def refuse_afterwards(self):
        station, asking = self.pick(self.ours, lambda each: each.status == "coordinated_by_silence")
        if not station:
            return False
        asking.status, on = "refused", asking.day_0 + timedelta(60)
        decisions = {asking.pk: Decision("refused", "Too strong.")}
        replies.record(self.case(asking), decisions, received_on=on, **self.office.acting)
        return True

    def take_back(self):
        station, asking = self.pick(self.ours + self.theirs, lambda each: each.status != "withdrawn")
        if not station:
            return False
        asking.status = "withdrawn"
        act = withdrawal.withdraw if station in self.ours else withdrawal.record
        act(self.case(asking), [asking.pk], **self.office.acting)
        return True

    def give_up(self):
        station, asking = self.pick(self.ours + self.theirs, lambda each: not each.void)
        if not station:
            return False
        case, keys = self.case(asking), [asking.pk]
        if station in self.ours:
            withdrawal.give_up(case, keys, **self.office.acting)
        else:
            withdrawal.record(case, keys, out_of_service=keys, **self.office.acting)
        if asking.is_open or station in self.ours:
            asking.status = "withdrawn"
        self.end_agreements(station)
        return True

    def retire(self):
        station = self.random.choice(self.ours)
        if not station.listed or self.registered(station).standing not in COORDINATED:
            return False
        told = len(self.office.sent("withdrawal"))
        known = self.registered(station)
        retirement.take_out_of_service([known], on=self.today, reason="Dismantled.", **self.office.acting)
        self.end_agreements(station)
        self.office.sweep()
        assert len(self.office.sent("withdrawal")) > told
        return True

    def end_agreements(self, station):
        for each in station.askings:
            each.void = True
            if each.is_open and station in self.ours:
                each.status = "withdrawn"

    def bounce(self):
        _station, asking = self.pick(self.ours, lambda each: each.status == "waiting" and each.day_0)
        if not asking:
            return False
        self.office.receive(failure_report(self.case(asking).rounds.get(letter=asking.letter).letter))
        for each in (each for station in self.ours for each in station.askings):
            if each.letter == asking.letter:
                each.day_0 = None
        return True

    def wait(self):
        self.day += self.random.choice([10, 40, 70])
        for station in self.ours + self.theirs:
            for each in station.running():
                if (self.today - each.day_0).days > 65:
                    each.status = "coordinated_by_silence"
        return True

    def registered(self, station):
        [found] = [
            known
            for known in RegisteredCell.objects.filter(country=station.country)
            if (round(known.latitude, 4), round(known.longitude, 4)) in station.masts
        ]
        return found

    def position(self, station):
        known = self.registered(station)
        return round(known.latitude, 4), round(known.longitude, 4)

    def compare(self):
        stations = [station for station in self.ours + self.theirs if station.listed]
        assert RegisteredCell.objects.count() == len(stations)
        statuses = dict(RequestedCell.objects.values_list("pk", "status"))
        assert statuses == {each.pk: each.status for station in stations for each in station.askings}
        for station in stations:
            known = self.registered(station)
            shown, stated = cell_json(known), known.assessment.cell
            radio = Radio(self.position(station), stated.azimuth_deg, stated.eirp_dbw)
            assert (shown["given_ref"], known.operator) == (station.ref, station.operator)
            assert known.standing != "not_required"
            if known.standing in COORDINATED and shown["conditions_met"] is not False:
                assert station.may_use(radio)
            if known.agreed:
                assert station.agreements()
            if station in self.ours:
                assert sum(each.is_open for each in station.askings) <= 1
            last = station.askings[-1]
            if last.status == "agreed" and not last.void and last.radio.covers(station.listed):
                assert known.standing == "agreed"


def lay_terrain(folder):
    """Level ground at 100 m, with a hollow round the Valka mast, whose stored fields are then too high."""
    for east in (25, 26):
        heights = np.full((1201, 1201), 100, ">i2")
        if east == 26:
            heights[264:276, 3:23] = 70
        heights.tofile(folder / f"N57E0{east}.hgt")


@pytest.mark.parametrize("seed", range(3))
def test_the_register_agrees_with_a_model(office, seed, settings, tmp_path):
    history = History(office, seed)
    for step in range(STEPS + STEPS_WITH_TERRAIN):
        if step == STEPS:
            lay_terrain(tmp_path)
            settings.TERRAIN = str(tmp_path)
        history.step()
        history.compare()
    assert any(station.agreements() or station.askings[0].void for station in history.ours)
