"""One antenna, as each format writes it."""

import io
import zipfile

from tests.formats.files import as_csv


def _loss(angle, peak, width, floor):
    return round(min(12 * (((angle - peak + 180) % 360 - 180) / width) ** 2, floor), 2)


def cuts(tilt=4, turn=10, step=2):
    """Neither cut is symmetrical about 0, so a mirrored reading shows."""
    angles = range(0, 360, step)
    return (
        tuple((angle, _loss(angle, turn, 65, 25)) for angle in angles),
        tuple((angle, _loss(angle, tilt, 10, 20)) for angle in angles),
    )


def msi(horizontal, vertical):
    blocks = (("HORIZONTAL", horizontal), ("VERTICAL", vertical))
    return "".join(
        f"{name} {len(cut)}\n" + "".join(f"{angle} {db}\n" for angle, db in cut) for name, cut in blocks
    ).encode()


def atoll_rows(*antennas):
    """Each antenna is a name and its two cuts."""
    rows = [["Name", "Gain (dBi)", "Pattern", "Min Frequency (MHz)", "Max Frequency (MHz)"]]
    for name, both in antennas:
        parts = (
            f"{kind} 0 {len(cut)} " + " ".join(f"{angle} {db}" for angle, db in cut)
            for kind, cut in enumerate(both)
        )
        rows.append([name, "17.15", f"2 {' '.join(parts)} 0", "3400", "3800"])
    return rows


def atoll(*antennas):
    return as_csv(atoll_rows(*antennas), "\t")


def pafx(*antennas, change=lambda text: text):
    def cut_xml(tag, cut):
        half = len(cut) // 2
        gains = ";".join(str(-db) for _, db in (*cut[half:], *cut[:half]))
        step = cut[1][0]
        angles = f"<StartAngle>-180</StartAngle><EndAngle>{180 - step}</EndAngle><Step>{step}</Step>"
        return f"<{tag}s><{tag}>{angles}<Gains>{gains}</Gains></{tag}></{tag}s>"

    output, entries = io.BytesIO(), ""
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for index, (name, (horizontal, vertical)) in enumerate(antennas):
            both = cut_xml("HorizontalPattern", horizontal) + cut_xml("VerticalPattern", vertical)
            archive.writestr(f"{index}.pap", change(f"<AntennaPatterns>{both}</AntennaPatterns>"))
            entries += (
                f"<Pattern><Name>{name}</Name><MeasurementFrequencyMHz>3600</MeasurementFrequencyMHz>"
                "<PolarizationType>Co</PolarizationType>"
                "<BoresightGain>15</BoresightGain><BoresightGainUnit>dBd</BoresightGainUnit>"
                f"<AntennaPatternsEntryName>{index}.pap</AntennaPatternsEntryName></Pattern>"
            )
        archive.writestr(
            "antenna.paf", change(f"<AntennaModel><Patterns>{entries}</Patterns></AntennaModel>")
        )
    return output.getvalue()
