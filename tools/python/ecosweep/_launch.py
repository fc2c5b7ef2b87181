"""The script by which the `ecosweep` program draws, in a Python that may not have this package.

`_launch.py KIND` says what this Python lacks for such pictures, and fails if it lacks anything.
`_launch.py KIND OUTPUT` draws the JSON request on standard input.
Standard output carries the reason for a failure, which the program reports.
"""

import importlib
import importlib.util
import os
import sys

OLDEST_PYTHON = (3, 11)


def what_is_missing(kind: str) -> str:
    if sys.version_info < OLDEST_PYTHON:
        return "is too old"
    needs = [["matplotlib"]]
    if kind == "result":
        needs += [["xarray"], ["h5netcdf", "netCDF4"]]
    missing = [choice[0] for choice in needs if not any(map(importlib.util.find_spec, choice))]
    return "lacks " + ", ".join(missing) if missing else ""


def import_package(folder: str) -> None:
    """Import it by place: its neighbours may be libraries built for another Python."""
    spec = importlib.util.spec_from_file_location("ecosweep", os.path.join(folder, "__init__.py"))
    assert spec and spec.loader
    sys.modules["ecosweep"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules["ecosweep"])


def main(arguments: "list[str]") -> int:
    folder = os.path.dirname(os.path.realpath(__file__))
    sys.path[:] = [entry for entry in sys.path if entry != folder]
    if len(arguments) == 1:
        missing = what_is_missing(arguments[0])
        sys.stdout.write(missing)
        return 1 if missing else 0
    os.environ["MPLBACKEND"] = "agg"
    # A basin map asks the program for its cycles. Unless a wrapper stands between us, that is our parent.
    parent = os.path.realpath(f"/proc/{os.getppid()}/exe")
    if os.path.basename(parent).startswith("ecosweep"):
        os.environ["ECOSWEEP_EXECUTABLE"] = parent
    import_package(folder)
    return int(importlib.import_module("ecosweep._pictures.request").serve(*arguments))


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
