"""What plain remarks such as "NR TDD" or "PCI 170, 171" seem to say. Only an officer applies it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from coordination.arrangement.cell import Technology
from coordination.arrangement.treaty import signed
from coordination.formats.cell_table.columns import BY_NAME

_LONGEST_REMARK = 500
_MOST_PCIS = 48
_IS = r"\s*(?:[:=]|is\b|are\b)?\s*"
_NUMBERS = r"\d{1,4}(?:(?:\s*[,;/&–-]\s*|\s+and\s+|\s+)\d{1,4})*"
_NOT_A_QUANTITY = r"(?!\w|[.,:]\d\b|\s*(?:[kmg]hz|db|k?m\b|w\b|°))"
_SYNCHRONISED = r"sync(?:h?roni[sz]ed|hronous|h?roni[sz]ation|ed)?\b"
_AAS = r"(?:aas|active antennas?)\b"
_DENIED = r"\s*[:=]\s*(?:no|none|false|off)\b"
_NOT_ANSWERED = r"(?!\s*(?:[:=]|[–-]\s)(?!\s*(?:yes|true)\b))"  # as in "synchronised: 0"
_MORE_NUMBERS = re.compile(rf"(?<![\w.:])(?<!sector )(?<!cell )\d{{1,4}}{_NOT_A_QUANTITY}", re.IGNORECASE)
_DOUBT = re.compile(
    r"\b(?:not?|non|never|cannot|without|except|instead|formerly|was|be|later|semi|partly|partially|if|unless"
    r"|will|planned|until|only|unknown|tb[acd])\b|n['’]t\b|\bde-|\?",
    re.IGNORECASE,
)
_PCI = r"\b(?:pcis?|physical cell ids?)"
_CLAUSE_END = re.compile(r"[;,.]\s+(?=[^\W\d])")

# Each row is a column, the words that state it, and its value; None takes the words' first group.
_DENIALS = (
    ("synchronised", rf"\b(?:un|a|non[- ]?|not? ){_SYNCHRONISED}|\b{_SYNCHRONISED}{_DENIED}", "no"),
    ("aas", rf"\b(?:non[- ]?|not? |without ){_AAS}|\b{_AAS}{_DENIED}", "no"),
)
_STATEMENTS = (
    ("technology", r"\b(?:nr\b(?!\.|[ :]*\d(?!g))|5g\b|n7[78]\b)", "NR"),  # "Nr. 5" is a number
    ("technology", r"\b(?:lte|4g|e-?utran?)\b", "LTE"),
    ("technology", r"\bwimax\b", "other"),
    ("synchronised", rf"\bsynchroni[sz]ed\b{_NOT_ANSWERED}|\b{_SYNCHRONISED}\s*[:=]\s*(?:yes|true)\b", "yes"),
    ("aas", rf"\b{_AAS}{_NOT_ANSWERED}", "yes"),
    ("frame_pattern", r"\b(D+SU+(?:D+S?U*)*)\b", None),
    ("special_slot", rf"\b(?:special (?:slot|sub-?frame)|ssf){_IS}(\d\d?:\d\d?:\d\d?)\b", None),
    ("scs_khz", rf"\b(?:scs|sub-?carrier spacing){_IS}(15|30|60)(?!\d)", None),
    ("gscn", rf"\bgscn{_IS}(\d{{4}})\b", None),
    ("pci", rf"{_PCI}{_IS}({_NUMBERS}){_NOT_A_QUANTITY}", None),
)


@dataclass(frozen=True)
class RemarkGuess:
    column: str  # of the cell table
    value: str  # as that column is written
    remark: str  # from which it was taken


def suggest(remarks: Iterable[str]) -> tuple[RemarkGuess, ...]:
    """At most one suggestion a column. Where the remarks disagree there is none, but PCIs add up."""
    found: dict[str, list[RemarkGuess]] = defaultdict(list)
    pcis_are_whole = True
    for remark in remarks:
        pcis_are_whole = pcis_are_whole and not _may_hold_more_pcis(remark)
        for column, value in _stated(remark[:_LONGEST_REMARK]):
            found[column].append(RemarkGuess(column, value, remark))
    if not pcis_are_whole:  # the one that is left out could be the neighbour's
        found.pop("pci", None)
    suggestions = []
    for column, each in found.items():
        values = list(dict.fromkeys(suggestion.value for suggestion in each))
        sources = "; ".join(dict.fromkeys(suggestion.remark for suggestion in each))
        with suppress(ValueError):
            (value,) = [_pcis(values)] if column == "pci" else values
            BY_NAME[column].parse(value)
            suggestions.append(RemarkGuess(column, value, sources))
    return tuple(suggestions)


def contradictions(said: Mapping[str, str], chosen: Mapping[str, str]) -> list[str]:
    """What a notice says, as "Synchronised: no", where a value that was chosen for many cells differs."""
    differing = (name for name in said if chosen.get(name, said[name]).casefold() != said[name].casefold())
    return [f"{BY_NAME[name].heading}: {said[name]}" for name in differing]


def _stated(remark: str) -> Iterator[tuple[str, str]]:
    for column, words, value in _DENIALS:
        if re.search(words, remark, re.IGNORECASE):
            yield column, value
    for clause in _clauses(remark):
        if _DOUBT.search(clause):  # it is not plain what is denied, or when it holds
            continue
        for column, words, fixed in _STATEMENTS:
            for match in re.finditer(words, clause, re.IGNORECASE):
                yield column, fixed or match[1].upper()


def _may_hold_more_pcis(remark: str) -> bool:
    """Whether a remark goes on from "PCI" to a number that is not understood, as in "PCI 12 or 200"."""
    if not (start := re.search(_PCI, remark, re.IGNORECASE)):
        return False
    if len(remark) > _LONGEST_REMARK:
        return True
    rest = remark[start.start() :]
    if any(re.search(_PCI, each, re.IGNORECASE) and _DOUBT.search(each) for each in _clauses(remark)):
        return True
    for _, words, _ in reversed(_STATEMENTS):
        rest = re.sub(words, "|", rest, flags=re.IGNORECASE)
    return bool(_MORE_NUMBERS.search(rest))


def _clauses(remark: str) -> list[str]:
    """Without their plain denials, whose "not" casts no doubt on the rest."""
    clauses = _CLAUSE_END.split(remark)
    for _, words, _ in _DENIALS:
        clauses = [re.sub(words, "|", clause, flags=re.IGNORECASE) for clause in clauses]
    return clauses


def _pcis(lists: list[str]) -> str:
    pcis: list[int] = []
    for first, last in re.findall(r"(\d+)(?:\s*[–-]\s*(\d+))?", ",".join(lists)):
        if not 0 <= int(last or first) - int(first) < _MOST_PCIS:
            raise ValueError("This is a set to choose from, not a cell's PCIs.")
        pcis += range(int(first), int(last or first) + 1)
    if max(pcis) > (signed().highest_pci(Technology.NR) or 0):
        raise ValueError("This is no PCI.")
    return " ".join(map(str, dict.fromkeys(pcis)))
