"""The right picture for each shape of result, judged by its pixels and its text."""

import io
import itertools

import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from synthetic import End, herd, make_result, rivals

import ecosweep
from ecosweep._pictures.categories import distinct_rows
from ecosweep._pictures.style import OUTCOME_COLOURS

STARTS = {"initial_x": ("sample", np.linspace(0.1, 1, 4))}
GRID = np.linspace(0.1, 1.9, 10)


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def colour_at(axes, x, y):
    axes.figure.canvas.draw()
    pixels = np.asarray(axes.figure.canvas.buffer_rgba())
    column, row = axes.transData.transform((x, y)).astype(int)
    return to_hex(pixels[-1 - row, column, :3] / 255)


def sampled(count, *names):
    generator = np.random.default_rng(1)
    return {name: ("point", generator.uniform(0, 2, count)) for name in names}


@pytest.fixture(scope="module")
def competition():
    return make_result({"a": GRID, "b": GRID}, STARTS, rivals)


def test_a_map_tells_survivors_apart_and_lists_only_what_appears(competition):
    figure = ecosweep.plot(competition)
    axes = figure.axes[0]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("a", "b")
    assert legend(figure) == [
        "partial extinction (x only)",
        "partial extinction (y only)",
        "coexistence",
        "bistability:\n  partial extinction (x only)\n  partial extinction (y only)",
    ]
    assert colour_at(axes, 0.5, 0.5) == OUTCOME_COLOURS["coexistence"]
    assert colour_at(axes, 0.5, 1.5) == OUTCOME_COLOURS["partial_extinction"] != colour_at(axes, 1.5, 0.5)


def test_bistable_cells_differ_by_what_they_choose_between():
    figure = ecosweep.plot(make_result({"m": GRID, "e": np.array([1, 1.1])}, STARTS, herd))
    patterns = [patch.get_hatch() for patch in figure.axes[0].patches if patch.get_hatch()]
    assert len(patterns) == len(set(patterns)) == 3
    assert "bistability:\n  extinction\n  limit cycle" in legend(figure)


@pytest.mark.parametrize(
    ("values", "scale"),
    [([0.01, 0.1, 0.5, 2, 10, 100], "log"), ([3, 0, 0.5, 2, 0.8], "linear"), ([2, 1.5, 0.5], "linear")],
)
def test_cells_lie_at_their_values_on_uneven_and_unsorted_axes(values, scale):
    result = make_result({"a": np.array(values), "b": np.array([0.2, 0.4])}, STARTS, rivals)
    axes = ecosweep.plot(result).axes[0]
    assert axes.get_xscale() == scale
    for a in values:
        assert colour_at(axes, a, 0.2) == OUTCOME_COLOURS["coexistence" if a < 1 else "partial_extinction"]


def test_an_axis_swept_by_ratio_is_logarithmic_however_short():
    sweep = '[parameters]\nb = { from = 0.5, to = 2, points = 3, scale = "log" }'
    result = make_result({"a": GRID, "b": np.array([0.5, 1, 2])}, STARTS, rivals, sweep=sweep)
    assert ecosweep.plot(result).axes[0].get_yscale() == "log"


def test_one_axis_gives_shares_and_ranges(competition):
    figure = ecosweep.plot(competition, at={"b": 1.52})
    assert [axes.get_ylabel() for axes in figure.axes] == ["regime", "share of starts", "x", "y"]
    assert figure.texts[0].get_text() == "b = 1.5"
    shares = figure.axes[1]
    assert colour_at(shares, 0.5, 0.75) == colour_at(shares, 1.5, 0.25) != colour_at(shares, 1.5, 0.75)


def test_no_line_joins_two_branches():
    def fold(m):
        return [End("coexistence", (1, 1))] * int(m > 0.5) + [End("coexistence", (9, 9))] * int(m < 1.5)

    axes = ecosweep.plot(make_result({"m": np.linspace(0, 2, 50)}, STARTS, fold)).axes[-1]
    steps = np.concatenate([np.diff(line.get_ydata()) for line in axes.lines if line.get_marker() != "o"])
    assert np.nanmax(np.abs(steps)) == 0


def test_a_grid_of_starts_gives_basins_with_their_attractors():
    starts = {"initial_x": GRID, "initial_y": GRID}
    result = make_result(
        {}, starts, lambda: rivals(2, 2), lambda _, initial_x, initial_y: initial_y > initial_x
    )
    figure = ecosweep.plot(result)
    axes = figure.axes[0]
    assert axes.get_xlabel() == "initial x"
    assert legend(figure)[0] == "partial extinction (x only)\nx = 1, y = 0"
    assert colour_at(axes, 1.5, 0.5) == OUTCOME_COLOURS["partial_extinction"] != colour_at(axes, 0.5, 1.5)
    assert [line.get_xydata().tolist() for line in axes.lines] == [[[1, 0]], [[0, 1]]]


def test_one_start_over_a_map_shows_its_own_outcomes(competition):
    figure = ecosweep.plot(competition, at={"x": 0.1})
    assert not any("bistability" in label for label in legend(figure))
    assert colour_at(figure.axes[0], 1.5, 1.5) == OUTCOME_COLOURS["partial_extinction"]


@pytest.mark.parametrize(("names", "panels"), [("a", 1), ("ab", 1), ("abc", 3), ("abcdef", 6)])
def test_sampled_parameters_give_a_dot_each(names, panels):
    figure = ecosweep.plot(make_result(sampled(30, *names), STARTS, lambda a, **_: rivals(a, 0.5)))
    dots = [sum(len(line.get_xdata()) for line in axes.lines) for axes in figure.axes if axes.axison]
    assert dots == [30] * panels


def test_an_axis_and_samples_give_regime_shares():
    axes = ecosweep.plot(make_result({"a": GRID, **sampled(20, "b")}, STARTS, rivals)).axes[0]
    assert axes.get_ylabel() == "share of parameter sets"
    assert colour_at(axes, 0.5, 0.95) == OUTCOME_COLOURS["coexistence"]


def test_a_heat_map_holds_the_cycles_figures():
    result = make_result({"m": np.array([0.5, 0.8]), "e": np.array([1, 1.1])}, STARTS, herd)
    cycle = herd(0.5)[1]
    periods = ecosweep.plot(result, show="period").axes[0].images[0].get_array()
    assert periods[0, 0] == pytest.approx(cycle.period)
    assert periods.mask[:, 1].all()
    amplitudes = ecosweep.plot(result, show="amplitude", state="y").axes[0].images[0].get_array()
    assert amplitudes[0].tolist() == pytest.approx([2 * cycle.swing * cycle.mean[1], 0])


def test_many_kinds_of_survivor_fall_back_on_their_number():
    def ends(a, b):
        return [End("partial_extinction", (1, 0, *((int(a) >> bit) & 1 for bit in range(4))))]

    result = make_result({"a": np.arange(16), "b": np.arange(2)}, {}, ends, states="uvwxyz")
    assert legend(ecosweep.plot(result)) == [
        f"partial extinction ({n} of 6 survive)" for n in (5, 4, 3, 2, 1)
    ]


@pytest.mark.parametrize(
    "ends", [[], [End("coexistence", (1, 1), stable=False)], [End("unbounded", (np.nan, 1))]]
)
@pytest.mark.parametrize("names", ["", "a", "ab"])
@pytest.mark.parametrize("starts", [{}, STARTS])
def test_results_without_a_resting_place_still_draw(ends, names, starts):
    figure = ecosweep.plot(make_result(dict.fromkeys(names, GRID[:2]), starts, lambda **_: ends))
    figure.canvas.draw()
    expected = "undecided" if not ends else "unbounded" if ends[0].stable else "stable"
    assert expected in legend(figure)[0]


def test_names_and_titles_stay_text():
    title = r'From $5 to $\6 <b>"x_1^2"</b> & 50%'
    result = make_result({"a": GRID, "b": GRID}, STARTS, rivals, states=("_$x$", "y"), title=title)
    with ecosweep._pictures.style.paper():
        picture = io.StringIO()
        ecosweep.plot(result).savefig(picture, format="svg")
    assert r"From $5 to $\6 &lt;b&gt;" in picture.getvalue()
    assert "(_$x$ only)" in picture.getvalue()


@pytest.mark.parametrize(
    ("options", "mend"),
    [
        ({}, "--at c=2"),
        ({"at": {"cc": 1}}, "Did you mean c"),
        ({"at": {"c": float("nan")}}, "finite"),
        ({"at": {"c": 1, "sample": 4}}, "from 0 to 3"),
        ({"at": {"c": 1}, "state": "z"}, "It has x, y"),
        ({"at": {"c": 1}, "show": "period"}, "no stable attractor"),
        ({"show": "colour"}, "choose from period"),
    ],
)
def test_a_request_with_no_meaning_names_its_mend(options, mend):
    result = make_result({"a": GRID[:2], "b": GRID[:2], "c": np.array([1, 2, 3])}, STARTS, rivals)
    with pytest.raises(ValueError, match=mend):
        ecosweep.plot(result, **options)


def test_distinct_rows_agrees_with_numpy():
    rows = np.random.default_rng(2).integers(-1, 3, (40, 70))[np.arange(200) % 40]
    numbers, examples = distinct_rows(rows.T)
    expected_rows, expected_numbers = np.unique(rows, axis=0, return_inverse=True)
    assert np.array_equal(numbers, expected_numbers.ravel())
    assert np.array_equal(rows[examples], expected_rows)


@pytest.mark.parametrize("red_share", [0.11238, 0.29275], ids=["protanopia", "deuteranopia"])
def test_colour_blind_readers_can_tell_outcomes_apart(red_share):
    """Dichromats see red and green as one mixture (Viénot, Brettel and Mollon 1999)."""

    def seen(colour):
        red, green, blue = np.array(to_rgb(colour)) ** 2.2
        mixture = red_share * red + (1 - red_share) * green
        return np.array([mixture, mixture, blue]) ** (1 / 2.2)

    for first, second in itertools.combinations(set(OUTCOME_COLOURS.values()), 2):
        assert np.linalg.norm(seen(first) - seen(second)) > 0.1, (first, second)
