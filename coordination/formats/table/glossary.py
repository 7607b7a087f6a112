"""What the words of a header mean, in English, Latvian and Estonian.

A column lists its names in English. A header with the same meanings, in any order and language, names it too.
"""

import difflib
import re
from functools import lru_cache

from coordination.formats.text import fold

# An English word, then the others for it. A star stands for an ending.
_VOCABULARY = """
    above virs
    accuracy precision precizitāt* täpsus
    active aktīv* aktiiv*
    additional extra papildu lisa
    altitude alt
    antenna ant anten* antenni
    azimuth azimuths bearing direction azimut* virzien* asimuut suund
    band josla* riba sagedusriba
    beam stara staru kūļa kiire
    block bloka ploki
    cable kabel* kaabel kaabli
    carrier nesēj* nesēj kande
    cell sector šūna* sektor* kärg kärje
    centre center central mid centr* vidēj* kesk
    channel ch chan kanāl* kanali
    code kods kood
    coordinate coord coordinates koordināt* koordinaat koordinaadid koordinaatide
    country valsts riik riigi
    coverage pārklājum* leviala levi katvus katteala katte
    date datum* kuupäev
    density spectral psd blīvum* tihedus spektraal*
    downlink dl lejuplīnij* allalink
    east e austrum* ida
    edge edges mala robeža serv piir
    effective eff equivalent efektīv* efektiiv* ekvivalent*
    electrical electric elec el elektrisk* elektrili*
    end to stop upper high highest līdz beigu augšēj* kuni lõpp ülemine
    feeder fīder* fiider fiidri
    field lauka välja
    frame kadr* kaadri freim*
    frequency frequencies freq frekven* sagedus*
    gain pastiprinājum* võimendus*
    ground zemes
    height heights augstum* kõrgus
    horizontal h hor horiz horizontāl* horisontaal*
    id identifier identity ref reference identifikator* atsauce* apzīmējum*
    id identifikaator tunnus viide viite tähis
    isotropic isotropically izotrop* isotroop*
    latitude lat laiuskraad* põhjalaius
    level levels līmenis tase
    longitude lon long lng garum* pikkus pikkuskraad* idapikkus
    loss losses zudum* kadu kaod sumbuvus
    mast masta masti tower pylon torņa torni
    max maximum peak total maksimāl* maksimaal*
    measured measurement mērījum* izmērīt* mõõtmise mõõdetud mõõte
    mechanical mech mehānisk* mehaanili* mehhaanili*
    minutes min minimum minute minūt*
    name nosaukum* nimi nimetus
    north n ziemeļ* põhi
    number numbers numurs
    operator licensee operators operatora komersants operaator* sideettevõtja
    pattern muster
    pci pcis
    polarisation polarization pol polarizācij* polarisatsioon
    power powers pwr jauda jaudas võimsus
    radiated radiation izstarot* starojum* kiirgus
    radius rādius* raadius
    receiver receiving rx uztvērēj* vastuvõtja
    seconds sec second sekund*
    service use operation commissioning ekspluatācij* darbīb* kasutus* kasutusele
    site station location place vieta* stacij* objekt* asukoht asukoha koht jaam jaama tugijaam*
    slot slots pesa pilu
    spacing atstatum* vahe samm
    special speciāl* īpaš* eri
    start from low lower lowest apakšēj* alumine sākum* nodošan* alates algus võtmise võtt võtu
    strength intensitāt* stiprum* tugevus
    structure struktūr* struktuur
    subcarrier apakšnesēj* alamkandja*
    synchronised synchronized synchronisation synchronization synchronous sync synced sinhron* sinhroniz*
    synchronised sinhronizācij* sünkroon* sünkroniseeri* sünkroniseerimi* sünkroniseerimis
    system sistēm* süsteem
    technology tech tehnoloģij* tehnoloogia
    tilt downtilt tilts slīpum* noliekum* noliece* kalle kalde
    time timing laiks laika aeg kellaaeg
    transmitter tx transmit transmission transmitting raidītāj* saatja
    type basis definition veids tips liik tüüp
    unit units mērvienīb* ühik mõõtühik
    vertical v vert vertikāl* vertikaal*
    width
    width_or_latitude platum* laius
"""
# Words that change no column's meaning.
_FILLERS = """
    the of into is and at un ja list saraksts values bringing
    base bāzes atrašanās piekares radio assigned expected
    agl maapinnast angle leņķis nurk koeficients tegur
    geographic ģeogr ģeogrāfisk* geograafili* wgs wgs84 84 dd dms decimal format configuration
"""
_HAS_WIDTH = {"band", "beam", "block", "channel", "horizontal", "vertical"}
# "Antenna height" is the height, but "antenna name" is not the name.
_OF_THE_ANTENNA_ITSELF = {
    "active",
    "code",
    "id",
    "longitude",
    "name",
    "width_or_latitude",
    "model",
    "type",
    "file",
}
_DOT_IN_INITIALS = re.compile(r"(?<=\b\w)\.(?=\w\b)")  # "e.i.r.p." is one word
_LONGEST_ENDING = 4
_SHORTEST_PART = 3
_LIKENESS = 0.82

_MEANINGS = {
    fold(word) + "*" * word.endswith("*"): words[0]
    for words in (*map(str.split, _VOCABULARY.splitlines()), ["", *_FILLERS.split()])
    for word in words
}


def english_words(header: str) -> frozenset[str]:
    """The English for each word that matters. A word that is not known stands for itself."""
    sense = {each for word in words_of(header) for each in _translated(word) or (word,)} - {""}
    if sense & _HAS_WIDTH or not (sense & _OF_THE_ANTENNA_ITSELF or sense == {"antenna"}):
        sense.discard("antenna")
    if "system" not in sense:
        sense.discard("coordinate")
    either = "width" if sense & _HAS_WIDTH else "latitude"
    return frozenset(either if word == "width_or_latitude" else word for word in sense)


def words_of(text: str) -> list[str]:
    return [fold(word) for word in re.findall(r"[^\W_]+", _DOT_IN_INITIALS.sub("", text))]


def respelt(header: str) -> str:
    """With each unknown word that looks like a slip for a known one put right."""

    def correct(match: re.Match[str]) -> str:
        word = fold(match[0])
        like = [known for known in _MEANINGS if known[:1] == word[:1] and known.isalpha()]
        close = [] if _translated(word) else difflib.get_close_matches(word, like, n=1, cutoff=_LIKENESS)
        return close[0] if close else match[0]

    return re.sub(r"[^\W\d_]{5,}", correct, header)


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
