from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from coordination.arrangement.check import Context
from coordination.arrangement.measurement import Judgement, compare, judge, span_text
from coordination.arrangement.treaty import Treaty
from coordination.formats.readings.reader import read_readings
from coordination.site import command
from coordination.site.cell_file import (
    add_reading_options,
    check_options,
    content,
    how_it_was_read,
    naming_the_options,
)


class Command(command.Command):
    help = "Judges whether a table of readings can carry a complaint of interference. Needs no set-up."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a table of readings, as CSV or a workbook")
        parser.add_argument("--json", action="store_true", help="print JSON in place of text")
        add_reading_options(parser, meaning="Level=field (dBµV)", value="antenna_factor=31.5")

    def handle(self, *args: Any, **options: Any) -> None:
        context = Context()
        mapping, stated = dict(options["mapping"]), dict(options["stated"])
        with naming_the_options("'field (dBµV/m)' or 'height (m)'"):
            readings, warnings, account = read_readings(
                content(Path(options["file"])), context, mapping, stated
            )
        check_options(mapping, stated, account)
        if told := how_it_was_read(account):
            self.stderr.write(told, str)
        judgement = judge(readings, context.treaty, context.geography)
        for warning in (*warnings, *judgement.warnings):
            self.warn(warning)
        if options["json"]:
            self.print_json(_as_json(judgement))
        else:
            self.stdout.write(_as_text(judgement, context.treaty))


def _as_json(judgement: Judgement) -> dict[str, Any]:
    median = judgement.median_dbuv_m
    return {
        "admissible": judgement.admissible,
        "median_dbuv_m": None if median is None else round(median, 4),
        "span_m": round(judgement.span_m, 2),
        "reasons": [] if judgement.admissible else list(map(str, [*judgement.reasons, *judgement.left_out])),
        "left_out": list(map(str, judgement.left_out)),
    }


def _as_text(judgement: Judgement, treaty: Treaty) -> str:
    verdict = "Admissible" if judgement.admissible else "Not admissible"
    lines = [
        f"{verdict} under item {treaty.measurement.item}.",
        *map(str, [*judgement.reasons, *judgement.left_out]),
    ]
    if judgement.median_dbuv_m is not None:
        lines += [
            "",
            f"Median:   {judgement.median_dbuv_m:.1f} dB(uV/m)",
            f"Span:     {span_text(judgement.span_m)} along the border",
            f"Readings: {len(judgement.counted)} of {len(judgement.points)} count",
            "",
            f"Item  {'Level at the border':<42} In MHz  dB(uV/m)  Median over it",
            *(
                f"{c.item:<5} {c.about!s:<42} {c.bandwidth_mhz:>6g} {c.level_dbuv_m:>9.1f}"
                f" {c.excess_db:>+12.1f} dB"
                for c in compare(judgement, treaty)
            ),
            "",
            "A median under a level does not bar a complaint.",
        ]
    return "\n".join(lines)
