"""What an officer must be told about a row before it is submitted."""

from collections.abc import Iterator, Sequence

from coordination.arrangement.identity import Match, apart_m
from coordination.assessments.context import current_terrain
from coordination.drafts.lines import Line
from coordination.register.models import Standing
from coordination.words import Statement, say

CELLS_NAMED = 20


def cautions(line: Line) -> list[Statement]:
    return [*about_identity(line), *about_standing(line)]


def about_identity(line: Line) -> Iterator[Statement]:
    if not (line.identity and (namesake := line.namesake)) or line.identity.match == Match.SAME:
        return
    facts = {
        "ref": line.ref,
        "known": namesake.ref,
        "operator": namesake.operator or say("caution.no_operator"),
        "km": apart_m(line, namesake) / 1000,
    }
    if line.identity.match == Match.CLASH:
        yield say("caution.another_cell", new=line.registered_ref, **facts)
    elif line.identity.match == Match.RENAMED:
        yield say("caution.operator_renamed", name=line.operator, **facts)
    else:
        yield say("caution.moved", **facts)


def about_standing(line: Line) -> Iterator[Statement]:
    if not (line.uncleared and line.known):
        return
    reference = line.known.reference
    if line.unmet:
        yield say("caution.conditions_unmet", ref=line.ref, reference=reference, breaches=list(line.unmet))
    elif line.known.standing == Standing.REFUSED:
        yield say("caution.refused", ref=line.ref, reference=reference)
    else:
        yield say("caution.question", ref=line.ref, reference=reference)


def about_terrain() -> list[Statement]:
    """A wrong tile can free any cell, and neither `submit` nor the API shows a result's warnings."""
    terrain = current_terrain()
    return [say("check.terrain_in_doubt"), *terrain.doubts] if terrain and terrain.doubts else []


def about_network(lines: Sequence[Line]) -> Iterator[Statement]:
    """Each warning with its cell's ref. Of a kind that many cells have, their number and the first few."""
    faulty = [(line.ref, line.faults) for line in lines if line.faults]
    for many, found in (
        ("caution.many_collide", [(ref, each.collision.sentence) for ref, each in faulty if each.collision]),
        ("caution.many_unlicensed", [(ref, each.unlicensed) for ref, each in faulty if each.unlicensed]),
    ):
        if len(found) > CELLS_NAMED:
            yield say(many, total=len(found), named=CELLS_NAMED)
        yield from (say("caution.about_cell", ref=ref, warning=each) for ref, each in found[:CELLS_NAMED])
