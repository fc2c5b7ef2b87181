"""The error for bad input, and warnings, in the words of a Python caller."""

import contextlib
import re
import sys
import warnings
from collections.abc import Iterator

# A shell's word, with or without quotes, less the punctuation of the sentence around it.
WORD = r"""(?:'[^'\n]*'|[^\s'`]*[^\s'`.,;:)])"""


class InputError(ValueError):
    """The input is wrong. The message names the cause and a likely mend."""


def literal(text: str) -> str:
    try:
        float(text)
    except ValueError:
        return text if text in ("VALUE", "N") or text.startswith("[") else f'"{text}"'
    return text


def as_dict_argument(match: re.Match[str]) -> str:
    flag, words = match[1], [word.strip("'") for word in re.findall(rf"--\w+[ =]({WORD})", match[0])]
    if not all("=" in word for word in words):
        return f'{flag}["{words[0]}"]'
    entries = (word.split("=", 1) for word in words)
    return f"{flag}={{" + ", ".join(f'"{name}": {literal(value)}' for name, value in entries) + "}"


def in_python_words(message: str) -> str:
    """Turn `--set m=1 --set K=2` into `set={"m": 1, "K": 2}`, and so for the other flags."""
    message = re.sub(rf"(?<!\w)--(set|at)[ =](?!too\b){WORD}(?: --\1[ =]{WORD})*", as_dict_argument, message)
    message = re.sub(rf"--(show|state|panels|engine)[ =]({WORD})", r'\1="\2"', message)
    message = re.sub(rf"--(threads|sample|seed)[ =]({WORD})", r"\1=\2", message)
    message = re.sub(r"(?<!\w)--(set|at|threads|engine|sample|seed)\b", r"`\1`", message)
    message = re.sub(
        r"`ecosweep (run|check|trace|equilibria|bifurcations|models)`", r"`ecosweep.\1`", message
    )
    return re.sub(r"(?<= )(?:-o|--output)\b", "`output`", message).replace("--force", "force=True")


@contextlib.contextmanager
def python_words() -> Iterator[None]:
    """For code that the `plot` command shares, whose errors name flags."""
    try:
        yield
    except InputError as error:
        error.args = (in_python_words(str(error)),)
        raise


def warn(message: str) -> None:
    """Warn at the caller's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in (
        __package__,
        "contextlib",
    ):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
