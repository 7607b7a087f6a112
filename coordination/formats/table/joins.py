"""Joins the sheets of an export that keeps sites, transmitters, antennas and cells apart, by their keys."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from coordination.formats.table.column import BLANKS
from coordination.formats.table.fields import Field, Present
from coordination.formats.table.glossary import english_words
from coordination.formats.table.header import KnownBy, Understood
from coordination.formats.table.mapping import Headers
from coordination.formats.table.meaning import Meaning
from coordination.formats.table.part import TablePart
from coordination.formats.table.sheets import Line

Key = tuple[str, ...]

_OWN_NAMES = ({"name"}, {"id"}, {"code"})  # of whatever its sheet lists


@dataclass(frozen=True, eq=False)
class Join:
    part: TablePart
    keys: tuple[str, ...]  # the finest first
    fields: tuple[Field, ...]  # those that it supplies
    lines: dict[Key, list[Line]]

    @property
    def is_unique(self) -> bool:
        return all(len(lines) == 1 for lines in self.lines.values())


@dataclass(frozen=True, eq=False)
class JoinPlan:
    """A sheet whose rows are the table's, and the sheets that complete them, in the order of looking up."""

    base: TablePart
    joins: tuple[Join, ...] = ()

    @property
    def parts(self) -> list[TablePart]:
        return [self.base, *(join.part for join in self.joins)]

    @property
    def fields(self) -> list[Field]:
        return [*self.base.fields, *(each for join in self.joins for each in join.fields)]

    @property
    def present(self) -> Present:
        return frozenset(each.name for each in self.fields if each.match)


def key_text(text: str) -> str:
    return "" if text in BLANKS else text.casefold()


def name_own_rows(parts: Sequence[TablePart], headers: Headers) -> None:
    """Settles what "Name" or "ID" is on each sheet: the key by which another sheet speaks of its rows."""
    keys = headers.rules.keys
    used = [(part, each) for part in parts for each in part.fields if each.name in keys and not _is_own(each)]
    for part in parts if keys else ():
        named = {each.name for owner, each in used if owner is part}
        for at, own in enumerate(part.fields):
            if not _is_own(own):
                continue
            values = set(map(key_text, own.values))
            shared = {
                (each.name != keys[0], len(values & set(map(key_text, each.values))), each.name)
                for owner, each in used
                if owner is not part and each.name not in named
            }
            name = max((each for each in shared if each[1]), default=(0, 0, ""))[2]
            has_ref = any(each.name == keys[0] for each in part.fields)
            if not name and not has_ref and named & {own.name, *keys[1:2]}:
                name = keys[0]  # it names neither the site nor the transmitter, which have their columns
            if name and (len(parts) > 1 or name == keys[0]) and not _is_whole(part, headers):
                named.add(name)
                part.fields[at] = replace(
                    own, match=Understood(Meaning(headers.by_name[name]), KnownBy.LABEL)
                )


def _is_own(each: Field) -> bool:
    return bool(
        each.match and each.match.known < KnownBy.NAMED and english_words(each.title.text) in _OWN_NAMES
    )


def _is_whole(part: TablePart, headers: Headers) -> bool:
    return headers.rules.keys[0] in part.present and not headers.lacking(part.present)


def plans(parts: Sequence[TablePart], headers: Headers) -> list[JoinPlan]:
    """One for each sheet that has rows of the table. Some may lack a required column."""
    keys = headers.rules.keys
    whole = [part for part in parts if not headers.lacking(part.present)]
    if not keys:
        return [JoinPlan(part) for part in whole]
    own = [part for part in whole if keys[0] in part.present]
    bases: list[TablePart] = list(own)
    for part in sorted(parts, key=lambda part: (keys[0] in part.present, len(part.data)), reverse=True):
        is_like = part.present & headers.rules.distinctive and part.present & set(keys[:2])
        if part not in bases and is_like and not any(_is_about(part, base, keys) for base in bases):
            bases.append(part)
    others = [part for part in parts if part not in bases]
    return [_plan(part, others, headers, is_whole=part in own) for part in parts if part in bases]


def _is_about(part: TablePart, base: TablePart, keys: Sequence[str]) -> bool:
    """Whether a sheet says more about another's rows, and is no further list like it."""
    if keys[0] in base.present and keys[0] not in part.present:
        return True
    finest = next(key for key in keys if key in part.present)
    return part.present != base.present and bool(_values(part.fields, finest) & _values(base.fields, finest))


def _values(fields: Sequence[Field], name: str) -> set[str]:
    return {key_text(value) for each in fields if each.name == name for value in each.values}


def _plan(base: TablePart, others: Sequence[TablePart], headers: Headers, *, is_whole: bool) -> JoinPlan:
    plan, left = JoinPlan(base), list(others)
    while True:
        joins = [join for part in left if (join := _join(plan, part, headers))]
        if is_whole:  # it stands by itself, and another sheet with its refs may be an old copy
            joins = [
                join for join in joins if join.is_unique and headers.rules.keys[0] not in join.part.present
            ]
        if not joins:
            return plan
        order = headers.rules.keys
        best = min(
            joins, key=lambda j: (not j.is_unique, order.index(j.keys[0]), -len(j.lines) / len(j.part.data))
        )
        left.remove(best.part)
        plan = JoinPlan(base, (*plan.joins, best))


def _join(plan: JoinPlan, part: TablePart, headers: Headers) -> Join | None:
    rules = headers.rules
    keys = [key for key in rules.keys if _listed(part, key, rules.keys[0]) & _values(plan.fields, key)]
    if "site_id" in keys and "site" in keys:
        keys.remove("site")
    if not keys:
        return None
    # A sheet of antenna models has their own frequency range, which is not the cell's.
    allowed = rules.taken_by_key.get(keys[0]) if len(keys) == 1 else None
    if len(keys) > 1:  # a model's name tells nothing more once the row is found by a finer key
        keys = [key for key in keys if key == keys[0] or key not in rules.taken_by_key]
    fields = tuple(each for each in part.fields if each.name not in keys and _may_supply(each, allowed))
    if not any(each.match for each in fields):
        return None
    indexes = [next(each.title.index for each in part.fields if each.name == key) for key in keys]
    lines = defaultdict(list)
    for line in part.data:
        first, *rest = (key_text(line[1][index]) if index < len(line[1]) else "" for index in indexes)
        for each in _items(first, keys[0] == rules.keys[0]):
            lines[(each, *rest)].append(line)
    return Join(part, tuple(keys), fields, dict(lines))


def _may_supply(each: Field, allowed: Present | None) -> bool:
    names = (
        {each.name} if each.match else {column.name for column in each.doubt.columns} if each.doubt else set()
    )
    return allowed is None or bool(names & allowed)


def _listed(part: TablePart, key: str, listing_key: str) -> set[str]:
    return {item for value in _values(part.fields, key) for item in _items(value, key == listing_key)}


def _items(text: str, is_list: bool) -> Iterator[str]:
    """An antenna's row may list the cells that it serves."""
    yield from filter(None, dict.fromkeys((text, *(map(str.strip, text.split(",")) if is_list else ()))))
