"""The fonts and colours of every PDF."""

import io
from functools import cache
from importlib.resources import files

from reportlab.lib import colors
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

FONT, BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
INK, MUTED, ACCENT = colors.HexColor("#1c2430"), colors.HexColor("#5a6675"), colors.HexColor("#1b3a5c")
RULE, TINT = colors.HexColor("#d3d9e0"), colors.HexColor("#eef2f6")


@cache
def register_fonts() -> None:
    for name in (FONT, BOLD):
        data = files("font_source_sans_pro").joinpath("files", f"{name}.ttf").read_bytes()
        pdfmetrics.registerFont(TTFont(name, io.BytesIO(data)))
