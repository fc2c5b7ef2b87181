"""Answers the program's request for a picture."""

import importlib
import io
import json
import os
import re
import sys
import warnings
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from .._errors import InputError
from . import style
from .sheet import Sheet

PER_INCH = {"": 1, "in": 1, "cm": 2.54, "mm": 25.4}
SMALLEST_SIDE, LARGEST_SIDE = 1, 60  # Inches.
LEAST_DPI, MOST_DPI = 20, 2400
MOST_PIXELS = 16_000  # Along a side. Such a picture takes a gigabyte to draw.

# Without a date, the same picture is the same file.
UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def save(figure: Figure, output: Path, dpi: float | None) -> None:
    """Write by rename, so that a failure leaves an earlier picture whole."""
    file_format = output.suffix[1:].lower()
    picture = io.BytesIO()  # Matplotlib's writers do not all fail cleanly on a full disk.
    figure.savefig(picture, format=file_format, metadata=UNDATED.get(file_format), dpi=dpi)
    partial = output.with_name(f".ecosweep-{os.getpid()}.partial")
    try:
        partial.write_bytes(picture.getvalue())
        partial.replace(output)
    finally:
        partial.unlink(missing_ok=True)


def parse_size(text: str) -> tuple[float, float] | None:
    if not text:
        return None
    match = re.fullmatch(r"(\d+\.?\d*) *[x×] *(\d+\.?\d*) *(in|cm|mm|)", text.strip().lower())
    if not match:
        raise InputError(f"--size {text}: write WIDTHxHEIGHT, as in 6.8x4.2 for inches or 170x100mm")
    size = float(match[1]) / PER_INCH[match[3]], float(match[2]) / PER_INCH[match[3]]
    if not all(SMALLEST_SIDE <= side <= LARGEST_SIDE for side in size):
        raise InputError(f"--size {text}: each side must be from {SMALLEST_SIDE} to {LARGEST_SIDE} inches")
    return size


def draw_and_save(kind: str, request: dict[str, Any], output: Path) -> None:
    sheet, dpi = Sheet(size=parse_size(request.get("size", ""))), request.get("dpi")
    with style.paper():
        importlib.import_module(f"{__package__}.{kind}").draw(sheet, request)
    most = min(MOST_DPI, int(MOST_PIXELS / max(sheet.figure.get_size_inches())))
    if dpi is not None and not LEAST_DPI <= dpi <= most:
        raise InputError(f"--dpi {dpi:g}: at this size, give from {LEAST_DPI} to {most}")
    save(sheet.figure, output, dpi)


def serve(kind: str, output: str) -> int:
    """Draw the request on standard input, and return the exit status."""
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    request = json.loads(sys.stdin.buffer.read().decode(errors="surrogateescape"))
    try:
        draw_and_save(kind, request, Path(output))
    except InputError as error:
        print(error, end="")
        return 2
    except OSError as error:
        failed = f"read {error.filename}" if error.filename == request.get("result", 0) else f"write {output}"
        print(f"cannot {failed}: {error.strerror or error}", end="")
        return 1
    return 0
