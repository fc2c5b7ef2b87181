"""The Jacobian at equilibria, and how far it lets a small perturbation grow."""

import numpy as np

from .._axes import Array
from .probe import Probe

DISPLACEMENT = 1e-5  # Relative. It balances rounding against the third derivative.
ROUNDED_ZERO = 1e-9  # A state that can change sign is 0 only to rounding.
SIZE_AT_ZERO = 1e-3
TOLERANCE = 1e-9  # One step covers the time, and errs by far less.
# The flow is followed for a time in which perturbations change by a share between these.
LEAST_CHANGE, BEST_CHANGE, MOST_CHANGE = 2e-5, 1e-3, 0.05
MOST_ATTEMPTS = 6
MOST_CURVATURE = 0.01  # Where twice the displacement gives a slope this different, the rates are not smooth.
EXPONENT_SLACK = 0.01  # Of the fastest rate. A double eigenvalue moves by the root of an error.
FIRST_STEP = 0.05  # In units of 1/|J|.
STEPS_PER_DOUBLING = 12
MOST_DOUBLINGS = 60
LONGEST_SEARCH = 20  # Return times. Only a conserved total keeps a perturbation alive that long.


def flow_slopes(probe: Probe, points: Array, states: Array, sizes: Array, time: float) -> tuple[Array, Array]:
    """How the states after `time` depend on those at first, less the identity, in units of `sizes`.

    It is measured twice, at one displacement and at twice that. Both are upwards, where populations live.
    """
    count = states.shape[1]
    which = probe.name("k")
    # Only a state that is near 0 somewhere needs a column for its size, and long tables are slow to read.
    floors = np.where(sizes != np.abs(states), sizes, 0).T
    columns = {probe.name(f"size{j}"): floor for j, floor in enumerate(floors) if floor.any()}
    offsets = []
    for j in range(count):
        floor = name if (name := probe.name(f"size{j}")) in columns else 0
        times = f"(({which} == {j + 1}) + 2*({which} == {count + j + 1}))"
        offsets.append(f"{DISPLACEMENT}*max(abs({probe.name(str(j))}), {floor})*{times}")
    settings = {"until": time, "tolerance": TOLERANCE}
    result = probe.run(points, states, settings, offsets, {which: list(range(2 * count + 1))}, columns)
    ends = result["final_state"].transpose("point", "state", which).values
    moves = (ends[..., 1:] - ends[..., :1]) / (DISPLACEMENT * sizes[..., None])
    return moves[..., :count] - np.eye(count), moves[..., count:] / 2 - np.eye(count)


def sizes_of(states: Array, populations: Array) -> Array:
    """What to measure a displacement against: the state, or where that is 0 a little of its usual size."""
    sizes = np.abs(states)
    sizes[~populations & (sizes < ROUNDED_ZERO * np.maximum(sizes.max(axis=0), 1))] = 0
    usual = [np.median(column[column > 0]) if column.any() else sizes.max() or 1 for column in sizes.T]
    return np.where(sizes > 0, sizes, SIZE_AT_ZERO * np.array(usual))


def jacobians(probe: Probe, points: Array, states: Array, exponents: Array) -> Array:
    """By differences of the model's flow over a short time. NaN where the rates have no derivative."""
    sizes = sizes_of(states, np.isin(probe.states, probe.populations))
    found = np.full((*states.shape, states.shape[1]), np.nan)
    wanted = BEST_CHANGE / np.abs(exponents)  # The best time for each, as far as is known.
    pending = np.arange(len(states))
    for _ in range(MOST_ATTEMPTS):
        if not len(pending):
            break
        time = float(np.quantile(wanted[pending], 0.25))
        near, far = flow_slopes(probe, points[pending], states[pending], sizes[pending], time)
        change = 2 * near - far
        norm = np.abs(change).max(axis=(1, 2))
        good = (norm > LEAST_CHANGE) & (norm < MOST_CHANGE)
        smooth = good & (np.abs(near - far).max(axis=(1, 2)) < MOST_CURVATURE * norm)
        power = logarithm = change = change[smooth]
        for order in range(2, 8):  # The series of log(1 + change).
            power = -power @ change
            logarithm = logarithm + power / order
        scale = sizes[pending[smooth]]
        found[pending[smooth]] = logarithm / time * scale[:, :, None] / scale[:, None, :]
        # A change near 1 has saturated, and says only that the time was far too long.
        wanted[pending] = time * BEST_CHANGE / np.clip(norm, 1e-10, None) * np.where(norm > 0.5, 0.01, 1)
        pending = pending[~good & np.isfinite(norm)]
    known = np.flatnonzero(np.isfinite(found).all(axis=(1, 2)))
    found[known[~has_exponent(found[known], exponents[known])]] = np.nan
    return found


def has_exponent(jacobian: Array, exponents: Array) -> Array:
    """Whether it decays as the result says. It does not where a population was lost in finite time."""
    if jacobian.shape[-1] == 2:
        middle = np.trace(jacobian, axis1=1, axis2=2)[:, None] / 2
        (a, b), (c, d) = jacobian.transpose(1, 2, 0)
        parts = middle + np.sqrt(np.maximum((a - d) ** 2 / 4 + b * c, 0))[:, None] * [1, -1]
    else:
        parts = np.linalg.eigvals(jacobian).real
    slack = EXPONENT_SLACK * np.abs(parts).max(axis=1)
    return (parts.max(axis=1) < slack) & (np.abs(parts - exponents[:, None]).min(axis=1) < slack)


def largest_eigenvalue(symmetric: Array) -> Array:
    if symmetric.shape[-1] != 2:
        return np.linalg.eigvalsh(symmetric)[:, -1]
    a, b, d = symmetric[:, 0, 0], symmetric[:, 0, 1], symmetric[:, 1, 1]
    return (a + d) / 2 + np.hypot((a - d) / 2, b)


def reactivity(jacobian: Array) -> Array:
    return largest_eigenvalue((jacobian + jacobian.swapaxes(1, 2)) / 2)


def spectral_norm(matrices: Array) -> Array:
    if matrices.shape[-1] != 2:
        return np.sqrt(largest_eigenvalue(matrices.swapaxes(1, 2) @ matrices))
    (a, b), (c, d) = matrices.transpose(1, 2, 0)
    return (np.sqrt((a + d) ** 2 + (b - c) ** 2) + np.sqrt((a - d) ** 2 + (b + c) ** 2)) / 2


def amplification(jacobian: Array, return_times: Array) -> Array:
    """The peak over t of |exp(Jt)|. Once that norm is back under 1, no later peak can be higher."""
    peaks = np.ones(len(jacobian))
    rows = np.flatnonzero(reactivity(jacobian) > 0)
    unit = FIRST_STEP / spectral_norm(jacobian[rows])
    step = power = np.broadcast_to(np.eye(jacobian.shape[-1]), jacobian[rows].shape)
    for order in range(1, 8):
        power = power @ jacobian[rows] * (unit / order)[:, None, None]
        step = step + power
    flow, earlier, latest = step, np.ones(len(rows)), spectral_norm(step)
    time, last_width, width = 1.0, 1.0, 1.0
    for count in range(1, STEPS_PER_DOUBLING * MOST_DOUBLINGS):
        if count % STEPS_PER_DOUBLING == 0:
            going = (latest >= 1) & (time * unit < LONGEST_SEARCH * return_times[rows])
            rows, unit, step, flow, earlier, latest = (
                x[going] for x in (rows, unit, step, flow, earlier, latest)
            )
            step, width = step @ step, 2 * width
        if not len(rows):
            break
        flow, time = flow @ step, time + width
        now = spectral_norm(flow)
        top = np.flatnonzero((latest > earlier) & (latest >= now))
        # The vertex of the parabola through the three values round a peak.
        rise, fall = (latest[top] - earlier[top]) / last_width, (latest[top] - now[top]) / width
        slope = (rise * width - fall * last_width) / (last_width + width)
        height = now.copy()
        height[top] = latest[top] + slope**2 * (last_width + width) / (4 * (rise + fall))
        peaks[rows] = np.maximum(peaks[rows], height)
        earlier, latest, last_width = latest, now, width
    return peaks
