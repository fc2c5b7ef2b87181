"""A model under audit, and the sweep file that asks ecosweep about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# A value, a formula of the parameters and earlier starts, an axis, or a range to sample.
Start = float | str | list[float] | tuple[float, float]


@dataclass
class Model:
    """Every state is a population. Formulas keep to what Python can parse, but for `if(c, a, b)`."""

    rates: dict[str, str]
    parameters: dict[str, float]
    swept: tuple[str, float, float]  # A parameter, and the range that its axis is drawn from.
    starts: dict[str, Start]
    helpers: dict[str, str] = field(default_factory=dict)
    forcing_period: float | None = None  # The parameter `eps` is then the amplitude.
    # What the family knows from theory, and an integration cannot tell.
    simplex: tuple[str, ...] = ()  # States that add up to 1.
    shares: tuple[str, ...] = ()  # States x below 1, whose complement is always typed `(1 - x)`.
    counters: tuple[str, ...] = ()  # States that no rate reads.
    conservative: bool = False  # Its closed orbits come in families.
    continuum: bool = False  # Its ends may vary continuously with the start.
    name: str = ""
    axis: list[float] = field(default_factory=list)
    samples: int = 0

    @property
    def states(self) -> list[str]:
        return list(self.rates)

    def at(self, value: float) -> dict[str, float]:
        return self.parameters | {self.swept[0]: value}

    def sweep_file(self, axis: list[float], starts: Mapping[str, Start]) -> str:
        lines = [f'title = "{self.name}"', "", "[model]", 'equations = """']
        lines += [f"{name} = {formula}" for name, formula in self.helpers.items()]
        lines += [f"{name}' = {formula}" for name, formula in self.rates.items()]
        lines += ['"""']
        if self.forcing_period:
            lines += [f"forcing_period = {self.forcing_period!r}"]
        values = {**self.parameters, self.swept[0]: axis if len(axis) > 1 else axis[0]}
        lines += ["", "[parameters]", *(f"{name} = {value!r}" for name, value in values.items())]
        lines += ["", "[initial]", *(f"{name} = {start_text(start)}" for name, start in starts.items())]
        if any(isinstance(start, tuple) for start in starts.values()):
            lines += ["", "[run]", f"samples = {self.samples}"]
        return "\n".join(lines) + "\n"


def start_text(start: Start) -> str:
    if isinstance(start, tuple):
        return f"{{ from = {start[0]!r}, to = {start[1]!r} }}"
    return f'"{start}"' if isinstance(start, str) else repr(start)
