"""The choices that the product makes where the Arrangement is silent.

A stored result names interpretations by their keys, so a key is never renamed or removed.
"""

from dataclasses import dataclass

from coordination.words import gettext, mark


@dataclass(frozen=True)
class Interpretation:
    title: str
    text: str

    def translated(self) -> "Interpretation":
        return Interpretation(gettext(self.title), gettext(self.text))


INTERPRETATIONS = {
    "no_allowance": Interpretation(
        mark("A cell with no level is coordinated"),
        mark(
            "Item 2.1 gives a level for unsynchronised cells to Latvia alone. An unsynchronised cell in "
            "Estonia does not borrow it: the cell goes into the request unless an officer records why it is "
            "left out."
        ),
    ),
    "sea_border": Interpretation(
        mark("The border continues at sea"),
        mark(
            "Item 1.7 does not limit the border to land, so its sea part is searched too, and the inner line"
            " follows it. Where the worst point is at sea, the worst point on land is given beside it. A "
            "revision can switch the sea part off."
        ),
    ),
    "open_ground": Interpretation(
        mark("No credit for buildings or trees"),
        mark(
            "The receiver stands in open country on land and on open water at sea, and nothing near the mast"
            " obstructs it. These are P.1546's areas rural and sea, without transmitter clutter."
        ),
    ),
    "aas_envelope": Interpretation(
        mark("An active antenna is taken at its peak"),
        mark(
            "The power and pattern of an AAS cell are the envelope of all its beams. Nothing is subtracted "
            "for the duty cycle or for the time that a beam points elsewhere."
        ),
    ),
    "beamwidth_pattern": Interpretation(
        mark("A pattern is modelled from the beamwidths"),
        mark(
            "Without a pattern file, each plane loses 12 dB times the square of the angle off the beam, "
            "counted in beamwidths. The vertical loss stops at 20 dB and the total at 25 dB. A plane whose "
            "beamwidth is not stated loses nothing."
        ),
    ),
    "omnidirectional_tilt": Interpretation(
        mark("An antenna with no azimuth faces every way"),
        mark("It has no horizontal loss, and its mechanical tilt lowers the beam equally in all directions."),
    ),
    "receipt": Interpretation(
        mark("When a request is received"),
        mark(
            "Day 0 of item 3.2 is the day of submission if both Parties use this installation. Otherwise it "
            "is the day on which our mail server accepts the message, or the date that an officer records "
            "after sending it by hand. An acknowledgement from the other installation can move it later, up "
            "to its own arrival. Mail to us counts from its arrival at our mail server, whatever its Date "
            "header says. An officer can correct the date with a reason. A request that is unsent, or that "
            "bounced from every recipient, has no clock."
        ),
    ),
    "late_reminder": Interpretation(
        mark("A late reminder does not move the last day"),
        mark(
            "The 65 days of item 3.2 run from receipt even if the reminder left after day 45, and no "
            "reminder is sent after day 65. The case records when the reminder left, if it did. A revision "
            "can instead guarantee 20 days from the reminder."
        ),
    ),
    "proved_silence": Interpretation(
        mark("Silence counts only when it is proved"),
        mark(
            "Item 3.2 does not say what a reply looks like. So any message that concerns a request holds "
            "its mark until an officer says what it is, unless it is of a harmless kind."
        ),
    ),
    "latest_reply": Interpretation(
        mark("The latest timely reply decides"),
        mark(
            "Item 3.2 speaks of one reply. Where a cell gets several by day 65, the latest stands. After a "
            "timely question or refusal no clock runs, so a reply that follows it counts whenever it comes."
        ),
    ),
    "extent_of_agreement": Interpretation(
        mark("What an agreement covers"),
        mark(
            "A coordinated cell may change without a new request while it is the same cell on the same "
            "block, and at no point of either line is its field above both the agreed parameters' field and "
            "the level, by more than 0.05 dB. Both fields are calculated on today's terrain, border and "
            "method. It must stay synchronised if it was agreed so, take no further PCI that it may not use,"
            " and meet the agreement's conditions. Where these are only text, a change to a radio parameter "
            "needs an officer's word that they are met. An agreement ends when its cell is given up or taken"
            " out of service."
        ),
    ),
    "limits": Interpretation(
        mark("How the limits of conditions are read"),
        mark(
            "A limit on power or on a field is for the whole block, and equal passes. The downtilt is the "
            "electrical and the mechanical together. A cell that states no azimuth, or no PCI, does not meet"
            " a limit on it. The last date is the last day on which the agreement holds."
        ),
    ),
    "measurement_tolerance": Interpretation(
        mark("Which measurements count"),
        mark(
            "For item 3.4 a measurement counts if it was taken within 500 m of the border and within 0.1 m "
            "of the height of 3 m. Any other is named and left out of the median."
        ),
    ),
    "exclusive_rights": Interpretation(
        mark("How long an operators' arrangement holds"),
        mark(
            "For item 4.1, exclusive rights that adjoin in frequency or follow one another in time count as "
            "one. A Party may withdraw its consent, which ends the arrangement."
        ),
    ),
    "revision": Interpretation(
        mark("A revision does not reach back"),
        mark(
            "Under item 5.1, a consent entered after the revision's date takes effect on the day it is "
            "entered. A revision does not change the standing of cells already in the register."
        ),
    ),
    "cancellation": Interpretation(
        mark("When a cancellation takes effect"),
        mark(
            "The twelve months of item 5.2 are calendar months from the other Party's receipt of the notice."
            " The date of a cancellation is the Arrangement's last day in force, and the notice can be "
            "withdrawn up to that day. Requests that are running then go on."
        ),
    ),
    "service_area": Interpretation(
        mark("A cell's service area and its reach"),
        mark(
            "A cell's service area is the land of its own country where its field reaches the inner-line "
            "level of item 2.3, corrected for its block. Its reach is the neighbour's land where its field "
            "is over that level. Both are estimates on a grid, and no part of a verdict."
        ),
    ),
    "affected_share": Interpretation(
        mark("How much a requested cell affects one of ours"),
        mark(
            "A requested cell affects one of ours that shares frequencies with it by the share of our cell's "
            "service area in which the requested cell is the stronger, per 5 MHz. Where either is "
            "unsynchronised, its field at our antenna is given too. Neither is part of a verdict."
        ),
    ),
    "price": Interpretation(
        mark("The price of a change"),
        mark(
            "The price of a change to a cell is the share of its service area that is lost. Ground that the "
            "changed cell newly serves does not offset it."
        ),
    ),
    "collision": Interpretation(
        mark("PCIs that collide"),
        mark(
            "Two cells collide if their blocks overlap, they have a technology and a PCI in common, and "
            "they stand within 10 km. A collision earns a warning, and changes no verdict."
        ),
    ),
    "free_pci": Interpretation(
        mark("A free PCI"),
        mark(
            "A free PCI is preferential, collides with nothing in the list or the register, and keeps the "
            "old PCI's remainder modulo 3. Of these, the one is chosen whose nearest reuse, by the same "
            "technology on an overlapping block, is farthest."
        ),
    ),
}
