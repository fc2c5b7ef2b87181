"""Hands a sweep, given as a path or a dict, to the program."""

import json
import os
import re
import tempfile
import tomllib
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from ._axes import input_names, sweep_of
from ._errors import InputError, warn
from ._program import call

Sweep = str | os.PathLike[str] | Mapping[str, Any]  # A Dataset is a Mapping too.

PATH_KEYS = (("model", "file"), ("run", "parameter_table"))
LONGEST_ARGUMENT = 100_000  # Linux refuses an argument of 128 KiB.


def toml_string(text: str) -> str:
    # JSON's escapes are all valid in TOML, which also wants DEL escaped.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def toml_key(key: object) -> str:
    return str(key) if re.fullmatch(r"[A-Za-z0-9_-]+", str(key)) else toml_string(str(key))


def toml_value(value: Any, place: str) -> str:
    """A Python, NumPy, pandas or xarray value as TOML."""
    if hasattr(value, "columns") and hasattr(value, "to_csv"):
        value = value.to_csv(index=False)
    elif hasattr(value, "__array__"):
        value = value.__array__().tolist()
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str | os.PathLike):
        return toml_string(os.fspath(value))
    if isinstance(value, Mapping):
        entries = (f"{toml_key(key)} = {toml_value(each, f'{place}.{key}')}" for key, each in value.items())
        return "{ " + ", ".join(entries) + " }"
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return "[" + ", ".join(toml_value(each, place) for each in value) + "]"
    if hasattr(value, "__float__") and not isinstance(value, complex):
        return repr(float(value))
    raise InputError(f"{place} is {value!r}; give a number, a string, a list or a dict")


def toml_entry(key: object, value: Any, place: str) -> str:
    # Line by line, so that a message can show the equation at fault.
    if (
        isinstance(value, str)
        and "\n" in value
        and "'''" not in value
        and value.replace("\n", "").isprintable()
    ):
        return f"{toml_key(key)} = '''\n{value}'''\n"
    return f"{toml_key(key)} = {toml_value(value, place)}\n"


def toml_text(sweep: Mapping[str, Any]) -> str:
    tables = {name: value for name, value in sweep.items() if isinstance(value, Mapping)}
    lines = [toml_entry(name, value, name) for name, value in sweep.items() if name not in tables]
    for name, table in tables.items():
        lines += [
            f"[{toml_key(name)}]\n",
            *(toml_entry(key, value, f"{name}.{key}") for key, value in table.items()),
        ]
    return "".join(lines)


def anchored(sweep: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """A copy whose paths lead from `folder`, wherever it is written."""
    copy = {name: dict(value) if isinstance(value, Mapping) else value for name, value in sweep.items()}
    for section, key in PATH_KEYS:
        path = copy[section].get(key) if isinstance(copy.get(section), dict) else None
        if isinstance(path, str | os.PathLike) and "\n" not in os.fspath(path):
            copy[section][key] = folder.absolute() / path
    return copy


def as_dict(path: Path) -> dict[str, Any]:
    if path.suffix.lower() == ".ode":
        return {"model": {"file": path.absolute()}}
    try:
        return anchored(tomllib.loads(path.read_text(encoding="utf-8-sig")), path.parent)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: {error}") from None


def path_argument(path: str | os.PathLike[str]) -> str:
    """A path that cannot be taken for a flag."""
    text = os.path.expanduser(path)
    return f"./{text}" if text.startswith("-") else text


def catalogue_sweep(sweep: Sweep) -> Sweep:
    """A bare word that names no file names a model of the catalogue."""
    if isinstance(sweep, str) and re.fullmatch(r"\w+", sweep) and not os.path.isfile(sweep):
        return {"model": {"name": sweep}}
    return sweep


def at_flags(at: Mapping[str, float] | None) -> list[str]:
    return [f"--at={name}={toml_value(value, name)}" for name, value in (at or {}).items()]


def stored_sweep(result: xr.Dataset) -> tuple[dict[str, Any], list[str]]:
    """The sweep that made a result, and the flags that pick the part that was selected from it."""
    if not (sweep := sweep_of(result)):
        raise InputError("the Dataset has no `sweep` attribute, which would hold the model")
    fixed = {name: result[name].item() for name in input_names(result) if result[name].ndim == 0}
    return sweep, at_flags(fixed)


def warn_of_pairs(sweep: Sweep, overrides: Mapping[str, Any]) -> None:
    """`(0.1, 2)` is a range in scipy and matplotlib, but here a list like any other."""
    entries = {name if "." in name else f"parameters.{name}": value for name, value in overrides.items()}
    for section in ("parameters", "initial"):
        if isinstance(sweep, Mapping) and isinstance(sweep.get(section), Mapping):
            entries = {f"{section}.{name}": value for name, value in sweep[section].items()} | entries
    for place, value in entries.items():
        if place.startswith(("parameters.", "initial.")) and isinstance(value, tuple) and len(value) == 2:
            low, high = (repr(each) if isinstance(each, str) else each for each in value)
            warn(
                f"{place} = ({low}, {high}) is an axis of just these two values. For the range between them "
                f'write {{"from": {low}, "to": {high}}}; for the two values, a list.'
            )


def call_with_sweep(
    command: str,
    sweep: Sweep,
    overrides: Mapping[str, Any] | None,
    flags: Sequence[str],
    on_line: Callable[[str], bool] = lambda line: False,
) -> str:
    if not isinstance(sweep, str | os.PathLike | Mapping):
        raise TypeError(f"a sweep is a path, a catalogue name or a dict, not {type(sweep).__name__}")
    if isinstance(sweep, xr.Dataset):
        sweep, picks = stored_sweep(sweep)
        flags = [*picks, *flags]
    sweep = catalogue_sweep(sweep)
    warn_of_pairs(sweep, overrides or {})
    content = anchored(sweep, Path()) if isinstance(sweep, Mapping) else None
    settings = []
    for name, value in (overrides or {}).items():
        setting = f"--set={name}={toml_value(value, name)}"
        if len(setting.encode()) <= LONGEST_ARGUMENT:
            settings.append(setting)
            continue
        if content is None:
            assert not isinstance(sweep, Mapping)
            content = as_dict(Path(path_argument(sweep)))
        section, _, key = name.rpartition(".")
        content.setdefault(section or "parameters", {})[key] = value

    if content is None:
        assert not isinstance(sweep, Mapping)
        return call([command, path_argument(sweep), *settings, *flags], on_line)
    with tempfile.TemporaryDirectory(prefix="ecosweep-") as folder:
        path = Path(folder, "sweep.toml")
        path.write_text(toml_text(content), encoding="utf-8")
        return call([command, str(path), *settings, *flags], on_line, {str(path): "<sweep>"})
