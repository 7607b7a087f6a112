"""An uploaded logo, made into a small picture that any PDF can carry."""

import io

from PIL import Image, ImageOps

from coordination.words import Refusal, say

MAX_MEGAPIXELS = 25
_KEPT_PIXELS = (660, 240)  # 300 to the inch at its printed size; every letter carries it


def read_logo(data: bytes) -> bytes:
    """A PNG on white, upright, and without the file's metadata."""
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG")) as opened:
            too_large = opened.width * opened.height > MAX_MEGAPIXELS * 1_000_000
            picture = None if too_large else _in_colour(ImageOps.exif_transpose(opened))
    except Image.DecompressionBombError:
        picture = None
    except (OSError, ValueError, SyntaxError) as error:
        raise Refusal(say("logo.unreadable")) from error
    if picture is None:
        raise Refusal(say("logo.too_large", most=MAX_MEGAPIXELS))
    picture.thumbnail(_KEPT_PIXELS)
    paper = Image.new("RGB", picture.size, "white")
    paper.paste(picture, mask=picture)
    output = io.BytesIO()
    paper.save(output, "PNG", optimize=True)
    return output.getvalue()


def _in_colour(picture: Image.Image) -> Image.Image:
    if picture.mode.startswith("I"):  # grey in 16 bits, which converting would clip to white
        picture = picture.convert("I").point(lambda grey: grey / 257)
    return picture.convert("RGBA")
