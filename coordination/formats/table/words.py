"""What the words of a header mean, in English, Latvian and Estonian.

A column lists its names in English. A header with the same meanings, in any order and language, names it too.
"""

import re
from functools import lru_cache

from coordination.formats.text import fold

# An English word, then the others for it. A star stands for an ending.
_VOCABULARY = """
    above virs
    accuracy precision precizitāt* täpsus
    active aktīv* aktiiv*
    antenna ant anten* antenni
    azimuth bearing direction azimut* virzien* asimuut suund
    band josla* riba sagedusriba
    beam stara staru kūļa kiire
    block bloka ploki
    carrier nesēj* nesēj kande
    cell sector šūna* sektor* kärg kärje
    centre center central mid centr* vidēj* kesk
    channel kanāl* kanali
    code kods kood
    country valsts riik riigi
    coverage pārklājum* leviala levi katvus katteala katte
    date datum* kuupäev
    east e austrum* ida
    effective eff equivalent efektīv* efektiiv*
    electrical electric elec el elektrisk* elektrili*
    field lauka välja
    frame kadr* kaadri freim*
    frequency freq frekven* sagedus*
    gain pastiprinājum* võimendus*
    ground zemes
    height augstum* kõrgus
    horizontal h hor horiz horizontāl* horisontaal*
    id identifier identity ref reference identifikator* atsauce* apzīmējum*
    id identifikaator tunnus viide viite tähis
    isotropic isotropically
    latitude lat laiuskraad* põhjalaius
    level līmenis tase
    longitude lon long lng garum* pikkus pikkuskraad* idapikkus
    mast masta masti
    max maximum peak total maksimāl* maksimaal*
    measured measurement mērījum* izmērīt* mõõtmise mõõdetud mõõte
    mechanical mech mehānisk* mehaanili* mehhaanili*
    minutes min minute minūt*
    name nosaukum* nimi nimetus
    north n ziemeļ* põhi
    number numbers no nr numurs
    operator licensee operators operatora komersants operaator* sideettevõtja
    pattern muster
    pci pcis
    polarisation polarization pol polarizācij* polarisatsioon
    power jauda võimsus
    radius rādius* raadius
    receiver receiving rx uztvērēj* vastuvõtja
    seconds sec second sekund*
    service use operation commissioning ekspluatācij* darbīb* kasutus* kasutusele
    site station location place vieta* stacij* objekt* asukoht asukoha koht jaam jaama tugijaam*
    slot slots pesa pilu
    spacing atstatum* vahe samm
    special speciāl* eri
    start from sākum* nodošan* alates algus võtmise võtt võtu
    strength intensitāt* stiprum* tugevus
    structure struktūr* struktuur
    subcarrier apakšnesēj* alamkandja*
    synchronised synchronized synchronisation synchronization synchronous sync synced sinhron* sinhroniz*
    synchronised sinhronizācij* sünkroon* sünkroniseeri* sünkroniseerimi*
    system sistēm* süsteem
    technology tech tehnoloģij* tehnoloogia
    tilt downtilt tilts slīpum* noliekum* noliece* kalle kalde
    time timing laiks laika aeg kellaaeg
    vertical v vert vertikāl* vertikaal*
    width
    width_or_latitude platum* laius
"""
# Words that change no column's meaning.
_FILLERS = """
    the of into is and at un ja list saraksts values bringing
    base bāzes atrašanās piekares tx radio assigned expected
    radiated radiation izstarot* starojum* kiirgus agl maapinnast angle leņķis nurk koeficients tegur
    geographic ģeogr ģeogrāfisk* geograafili* wgs wgs84 84 dd dms decimal format configuration
    coordinate coord koordināt* koordinaat
"""
_HAS_WIDTH = {"band", "beam", "block", "channel", "horizontal", "vertical"}
# "Antenna height" is the height, but "antenna name" is not the name.
_OF_THE_ANTENNA_ITSELF = {"active", "code", "id", "longitude", "name", "width_or_latitude"}
_DOT_IN_INITIALS = re.compile(r"(?<=\b\w)\.(?=\w\b)")  # "e.i.r.p." is one word
_LONGEST_ENDING = 4
_SHORTEST_PART = 3

_MEANINGS = {
    fold(word) + "*" * word.endswith("*"): words[0]
    for words in (*map(str.split, _VOCABULARY.splitlines()), ["", *_FILLERS.split()])
    for word in words
}


def meaning(header: str) -> frozenset[str]:
    """The English for each word that matters. A word that is not known stands for itself."""
    words = map(fold, re.findall(r"[^\W_]+", _DOT_IN_INITIALS.sub("", header)))
    sense = {each for word in words for each in _translated(word) or (word,)} - {""}
    if sense & _HAS_WIDTH or not sense & _OF_THE_ANTENNA_ITSELF:
        sense.discard("antenna")
    either = "width" if sense & _HAS_WIDTH else "latitude"
    return frozenset(either if word == "width_or_latitude" else word for word in sense)


@lru_cache(maxsize=4096)
def _translated(word: str) -> tuple[str, ...]:
    stems = (word[: len(word) - ending] + "*" for ending in range(min(_LONGEST_ENDING + 1, len(word))))
    for spelling in (word, *stems):
        if spelling in _MEANINGS:
            return (_MEANINGS[spelling],)
    # Estonian joins its words, as in "antennikõrgus", and so does "beamwidth".
    for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART - 1, -1):
        first = _MEANINGS.get(word[:cut], _MEANINGS.get(word[:cut] + "*"))
        if first is not None and (rest := _translated(word[cut:])):
            return (first, *rest)
    return ()
