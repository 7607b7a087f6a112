"""A row's antenna height and tilt, where other columns give them."""

from coordination.formats.cell_table.block import figure
from coordination.formats.table import Row

MAST_WARNING = "No column gives the antenna's height, so the mast's was read. An antenna on a roof is higher."


def work_out_height(row: Row) -> None:
    for given in row.take("height_m"):  # above sea level, as a mapping has said
        try:
            above_sea = given.number()
            if (ground := figure(row, "ground_altitude_m", "m")) is None:
                raise ValueError("A height above sea level needs the ground's. Give ground_altitude_m.")
        except ValueError as error:
            row.refuse("height_m", str(error), given.text)
        else:
            how = f"Height {above_sea:g} m above sea level − ground {ground:g} m = {above_sea - ground:g} m"
            row.derive("height_m", above_sea - ground, how)
    if "height_m" not in row.values and not row.errors and (mast := row.get("mast_height_m")):
        row.values["height_m"] = mast
        row.warn("height_m", MAST_WARNING)


def work_out_tilt(row: Row) -> None:
    text, added = row.get("additional_tilt_deg"), figure(row, "additional_tilt_deg", "°")
    if not text or added == 0:
        return
    own = figure(row, "electrical_tilt_deg", "°") if row.get("electrical_tilt_deg") else 0
    if added is None:
        row.refuse("additional_tilt_deg", "This is not a number. Write digits only, such as 2.", text)
    elif row.get("pattern"):
        row.refuse(
            "additional_tilt_deg", "A pattern holds its own tilt. Name the pattern for the whole tilt.", text
        )
    elif own is not None:
        row.derive(
            "electrical_tilt_deg",
            own + added,
            f"Electrical tilt {own:g}° + additional {added:g}° = {own + added:g}°",
        )
