"""Files as addresses inside a page, small enough that the page can be sent by e-mail."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path

from PIL import Image

PICTURES_BYTES = 6_500_000  # for all of a page's figures together
LARGEST_DOWNLOAD = 12_000  # bytes; the page links to a larger file
COLOURS = 64
SMALLEST_SCALE = 0.4
_MEDIA_TYPES = {".csv": "text/csv", ".tex": "application/x-tex"}


def picture_addresses(paths: Sequence[Path]) -> dict[Path, str]:
    """At full size if they all fit, and otherwise all made smaller alike."""
    scale = 1.0
    while True:
        addresses = {path: _picture(path, scale) for path in paths}
        size = sum(map(len, addresses.values()))
        if size <= PICTURES_BYTES or scale == SMALLEST_SCALE:
            return addresses
        scale = max(SMALLEST_SCALE, 0.9 * scale * PICTURES_BYTES / size)


def _picture(path: Path, scale: float) -> str:
    with Image.open(path) as stored:
        image = stored.convert("RGB")
    image = image.resize((round(scale * image.width), round(scale * image.height)))
    few = image.quantize(COLOURS, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    few.save(encoded := io.BytesIO(), "WEBP", lossless=True, method=2)
    return _address("image/webp", encoded.getvalue())


def download_address(path: Path, link: str) -> str:
    """The file itself, or else `link`, which leads to it from the page."""
    if path.stat().st_size > LARGEST_DOWNLOAD:
        return link
    return _address(_MEDIA_TYPES[path.suffix], path.read_bytes())


def _address(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"
