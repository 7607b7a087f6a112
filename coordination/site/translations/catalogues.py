"""The product's .po files, and an administration's corrections of them."""

from pathlib import Path

import polib
from django.conf import settings

from coordination.site.translations import checks, extraction

LANGUAGES = tuple(checks.FORMS)
_FAULTS_NAMED = 20
_PLURAL_FORMS = {
    "lv": "nplurals=3; plural=(n%10==1 && n%100!=11 ? 0 : n != 0 ? 1 : 2);",
    "et": "nplurals=2; plural=(n != 1);",
}


class Unusable(Exception):
    """Corrections that cannot be used, with a line for each fault."""


def shipped(language: str) -> Path:
    return settings.PACKAGE / "locale" / language / "LC_MESSAGES" / "django.po"


def corrected(language: str) -> Path:
    """Django looks here first."""
    return settings.HOME / "locale" / language / "LC_MESSAGES" / "django.po"


def read(file: Path) -> polib.POFile:
    return polib.pofile(file.read_text("utf-8-sig"), encoding="utf-8")


def renewed(language: str) -> polib.POFile:
    """The catalogue with the messages that the source has now, and the translations that they had."""
    known = {_key(each): each for each in read(shipped(language))} if shipped(language).exists() else {}
    catalogue = _empty(language)
    for message, places in extraction.messages(language).items():
        entry = known.get(message) or polib.POEntry(
            msgid=message.english,
            msgid_plural=message.plural,
            msgctxt=message.context or None,
            msgstr_plural=dict.fromkeys(range(checks.FORMS[language] if message.plural else 0), ""),
        )
        entry.occurrences = [(place, "") for place in places]
        catalogue.append(entry)
    return catalogue


def corrections(language: str, file: Path) -> polib.POFile:
    """The entries of an administration's file that differ from ours. The rest follow later releases."""
    try:
        theirs = read(file)
    except UnicodeError:
        raise Unusable(f"{file} is not in UTF-8.") from None
    except OSError as error:
        raise Unusable(f"{file}: {error.strerror or error}") from None
    if theirs.metadata.get("Language", language)[:2] != language:
        raise Unusable(f"{file} says that its language is {theirs.metadata['Language']}, not {language}.")
    ours = {_key(each): each for each in read(shipped(language))}
    changed, faults = _empty(language), []
    for entry in (each for each in theirs if not each.obsolete):
        own = ours.get(_key(entry))
        entry.occurrences = own.occurrences if own else []
        if fault := checks.fault(entry, language) if own else "The product has no such message.":
            faults.append(f"{file}, line {entry.linenum}, “{entry.msgid}”: {fault}")
        elif own and (entry.msgstr, entry.msgstr_plural) != (own.msgstr, own.msgstr_plural):
            changed.append(entry)
    if faults:
        raise Unusable("\n".join([*faults[:_FAULTS_NAMED], f"Faults in all: {len(faults)}."]))
    return changed


def in_use(language: str) -> polib.POFile:
    """Our catalogue, with the administration's corrections."""
    catalogue = read(shipped(language))
    if corrected(language).exists():
        theirs = {_key(each): each for each in read(corrected(language))}
        catalogue[:] = [theirs.get(_key(each), each) for each in catalogue]
    return catalogue


def save(catalogue: polib.POFile, file: Path) -> None:
    """Writes the .po file, and beside it the .mo file that Django reads."""
    file.parent.mkdir(parents=True, exist_ok=True)
    catalogue.save(str(file), newline="\n")
    catalogue.save_as_mofile(str(file.with_suffix(".mo")))


def _empty(language: str) -> polib.POFile:
    catalogue = polib.POFile(wrapwidth=0)
    catalogue.header = "Written by a language model. No native speaker has read it."
    catalogue.metadata = {
        "Language": language,
        "Content-Type": "text/plain; charset=UTF-8",
        "Plural-Forms": _PLURAL_FORMS[language],
    }
    return catalogue


def _key(entry: polib.POEntry) -> extraction.Translatable:
    return extraction.Translatable(entry.msgid, entry.msgid_plural, entry.msgctxt or "")
