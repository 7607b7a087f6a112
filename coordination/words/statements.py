"""A statement: what happened or is wrong, as a kind and its facts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from string import Formatter
from typing import Any

from coordination.words import language, sentences

_VERBATIM = ""
_JOINTS = {"": ", ", "sentences": " ", "clauses": "; ", "lines": "\n"}


@dataclass(frozen=True)
class Country:
    """A country's English name. A translation asks for its case, as in `{country:genitive}`."""

    name: str

    def __format__(self, case: str) -> str:
        return language.current().inflect(self.name, case)

    def __str__(self) -> str:
        return format(self)


@dataclass(frozen=True)
class Term:
    """A name that is marked for translation, such as a column's label."""

    english: str

    def __str__(self) -> str:
        return language.gettext(self.english)


@dataclass(frozen=True)
class Statement:
    """`str` words it in the reader's language."""

    kind: str
    facts: Mapping[str, Any]

    def __str__(self) -> str:
        if self.kind == _VERBATIM:
            return self.facts["text"]
        sentence, reader = sentences.by_kind()[self.kind], language.current()
        if isinstance(sentence, str):
            return _wording.vformat(reader.gettext(sentence), (), self.facts)
        return _wording.vformat(
            reader.ngettext(sentence[0], sentence[1], self.facts["count"]), (), self.facts
        )

    def __hash__(self) -> int:
        return hash((self.kind, frozenset(self.facts.items())))

    def __bool__(self) -> bool:
        return self.kind != _VERBATIM or bool(self.facts["text"])

    def dump(self) -> str | dict[str, Any]:
        if self.kind == _VERBATIM:
            return self.facts["text"]
        return {"kind": self.kind, "facts": {name: _dump(fact) for name, fact in self.facts.items()}}

    @staticmethod
    def load(data: "str | dict[str, Any] | Statement") -> "Statement":
        """Release 1.0.0 stored finished sentences, which stay as they are."""
        if not isinstance(data, dict):
            return verbatim(data)
        return Statement(data["kind"], {name: _load(fact) for name, fact in data["facts"].items()})

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: object) -> Any:
        from pydantic_core import core_schema

        as_json = core_schema.plain_serializer_function_ser_schema(lambda value: verbatim(value).dump())
        return core_schema.no_info_plain_validator_function(cls.load, serialization=as_json)


def say(kind: str, /, **facts: object) -> Statement:
    """A fact is a text, a number, a date, a time, a `Country`, a `Term`, a statement or a list of these.

    Anything else is kept as its text, or as its `as_fact()` if it has one.
    """
    return Statement(kind, {name: _fact(value) for name, value in facts.items()})


def verbatim(text: "str | Statement") -> Statement:
    """Somebody's own words, which are never translated."""
    return text if isinstance(text, Statement) else Statement(_VERBATIM, {"text": str(text)})


NOTHING = verbatim("")


def some_of(names: Sequence[object], most: int) -> Statement | tuple[object, ...]:
    """A fact that reads "A, B, C and 4 more"."""
    if len(names) <= most:
        return tuple(names)
    return say("words.some_of", names=names[:most], count=len(names) - most)


class Refusal(ValueError):
    """A value that cannot be used, with the statement of why."""

    def __init__(self, statement: Statement) -> None:
        super().__init__(statement)
        self.statement = statement


def _fact(value: Any) -> object:
    if (
        value is None
        or type(value) in (str, int, float, bool)
        or isinstance(value, Statement | Country | Term | date)
    ):
        return value
    if isinstance(value, list | tuple):
        return tuple(map(_fact, value))
    if isinstance(value, float):  # NumPy's
        return float(value)
    if hasattr(value, "__index__"):
        return int(value)
    return value.as_fact() if hasattr(value, "as_fact") else str(value)


def _dump(fact: Any) -> Any:
    match fact:
        case Statement():
            return fact.dump()
        case Country():
            return {"country": fact.name}
        case Term():
            return {"term": fact.english}
        case datetime():
            return {"time": fact.isoformat()}
        case date():
            return {"date": fact.isoformat()}
        case tuple():
            return [_dump(each) for each in fact]
        case float() if fact - fact != 0:  # JSON has no infinity
            return {"number": repr(fact)}
    return fact


def _load(data: Any) -> Any:
    match data:
        case {"kind": _}:
            return Statement.load(data)
        case {"country": name}:
            return Country(name)
        case {"term": english}:
            return Term(english)
        case {"time": text}:
            return datetime.fromisoformat(text)
        case {"date": text}:
            return date.fromisoformat(text)
        case {"number": text}:
            return float(text)
        case list():
            return tuple(map(_load, data))
    return data


class _Wording(Formatter):
    """A number takes a format, as in `{margin:.1f}`. A list takes `and`, `or`, or a key of `_JOINTS`."""

    def format_field(self, value: Any, format_spec: str) -> str:
        reader = language.current()
        match value:
            case tuple():
                return _listed([self.format_field(each, "") for each in value], format_spec)
            case datetime():
                return reader.moment(value)
            case date():
                return reader.day(value)
            case float() | int() if format_spec:
                return reader.number(format(value, format_spec))
            case float():
                return reader.number(f"{value:.10g}")
            case Country():
                return format(value, format_spec)
        return "" if value is None else str(value)


def _listed(items: list[str], joint: str) -> str:
    if joint in _JOINTS:
        return _JOINTS[joint].join(filter(None, items))
    if len(items) < 2:
        return "".join(items)
    if joint == "or":
        return str(say("words.or", others=items[:-1], last=items[-1]))
    return str(say("words.and", others=items[:-1], last=items[-1]))


_wording = _Wording()
