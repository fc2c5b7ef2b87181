"""The right picture for each shape of result, judged by its pixels and its text."""

import io
import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex, to_rgb
from synthetic import End, cusp, herd, make_result, rivals

import ecosweep
from ecosweep._pictures.categories import distinct_rows
from ecosweep._pictures.style import OUTCOME_COLOURS, lightness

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
        "partial extinction (without y)",
        "partial extinction (without x)",
        "coexistence",
        "bistability:\n  partial extinction (without y)\n  partial extinction (without x)",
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
    assert legend(figure)[0] == "partial extinction (without y)\nx = 1, y = 0"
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
    picture = io.StringIO()
    ecosweep.plot(result).savefig(picture, format="svg")
    assert r"From $5 to $\6 &lt;b&gt;" in picture.getvalue()
    assert "(without _$x$)" in picture.getvalue()


@pytest.mark.parametrize(
    ("options", "mend"),
    [
        ({"panels": "d"}, 'panels="d": the result has no axis'),
        ({"panels": "a", "at": {"c": 1}, "show": "mean"}, "two more axes"),
        ({"at": {"c": "one"}}, "finite"),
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


def test_three_axes_get_panels_and_one_legend():
    result = make_result(
        {"a": GRID, "c": np.array([1, 2, 3]), "b": GRID}, STARTS, lambda a, b, c: rivals(a * c, b)
    )
    figure = ecosweep.plot(result)
    assert [axes.get_title() for axes in figure.axes] == ["c = 1", "c = 2", "c = 3"]
    assert [colour_at(axes, 0.7, 0.5) == OUTCOME_COLOURS["coexistence"] for axes in figure.axes] == [1, 0, 0]
    assert len(figure.legends) == 1
    means = ecosweep.plot(result, panels="b", show="mean").axes
    assert (len(means), means[0].get_ylabel()) == (12 + 1, "c")
    assert len({axes.images[0].get_clim() for axes in means[:10]}) == 1


def test_four_axes_are_refused_in_pythons_words():
    result = make_result(dict.fromkeys("abcd", GRID[:2]), STARTS, rivals)
    with pytest.raises(ecosweep.InputError, match=r'at=\{"d": 0.3\}'):
        ecosweep.plot(result)
    assert not plt.get_fignums()


def test_an_outbreak_and_a_refuge_differ_and_one_species_does_not_coexist():
    def ends(a):
        return [End("coexistence", end.mean[:1]) for end in cusp(a, 1)]

    figure = ecosweep.plot(make_result({"a": np.linspace(-1, 1, 40)}, STARTS, ends, states=["x"]))
    low, high = "persistence (low x)", "persistence (high x)"
    assert legend(figure) == [low, high, f"bistability:\n  {low}\n  {high}"]
    strip, _, means = figure.axes
    assert [line.get_color() for line in means.lines] == [colour_at(strip, a, 0.5) for a in (-0.9, 0.9)]
    assert abs(np.subtract(*(lightness(line.get_color()) for line in means.lines))) > 10


def test_beyond_a_cusp_there_is_no_border():
    axes = ecosweep.plot(
        make_result({"a": np.linspace(-1, 1, 60), "b": np.linspace(-1, 1, 60)}, STARTS, cusp)
    ).axes[0]
    row = axes.images[0].get_array()[5, :, :3].astype(float)
    assert np.abs(np.diff(row, axis=0)).max() < np.abs(row[0] - row[-1]).max() / 8
    (border,) = (patch.get_path().vertices for patch in axes.patches if not patch.get_fill())
    assert border[:, 1].min() >= 30


def test_a_branch_has_no_gap_at_a_hopf_point():
    axes = ecosweep.plot(make_result({"m": np.linspace(0.41, 0.9, 30)}, STARTS, herd), state="x").axes[-1]
    _, steady, cycle = (line.get_xydata()[:-1] for line in axes.lines)
    assert cycle[-1] == pytest.approx(steady[0])


def test_each_attractor_of_a_basin_map_has_its_own_mark():
    result = make_result({}, {"initial_x": GRID, "initial_y": GRID}, lambda: rivals(2, 2))
    assert len({line.get_marker() for line in ecosweep.plot(result).axes[0].lines}) == 2


def test_a_picture_goes_into_the_callers_axes(competition):
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3))
    assert ecosweep.plot(competition, ax=left) is figure
    assert (left.get_xlabel(), len(left.get_legend().get_texts())) == ("a", 4)
    ecosweep.plot(competition, at={"b": 1.5}, ax=right)
    assert [axes.get_ylabel() for axes in figure.axes] == ["b", "regime", "share of starts", "x", "y"]
    assert all(axes.get_position().x0 > 0.5 for axes in figure.axes[1:])
    assert (figure.get_size_inches().tolist(), len(plt.get_fignums())) == ([9, 3], 1)


def test_a_size_is_kept_and_labels_are_used(competition):
    result = competition.assign_coords(a=competition.a.assign_attrs(long_name="crowding", units="m²"))
    figure = ecosweep.plot(result, size=(5, 2))
    assert (figure.get_size_inches().tolist(), figure.axes[0].get_xlabel()) == ([5, 2], "crowding (m²)")


def test_a_slice_far_off_its_axis_is_warned_of_at_the_callers_line(competition, recwarn):
    ecosweep.plot(competition, at={"b": 2})
    ecosweep.plot(competition, at={"b": 15})
    (warning,) = (each for each in recwarn if each.category is UserWarning)
    assert str(warning.message) == "b = 15 is far outside the result, which runs from 0.1 to 1.9"
    assert warning.filename == __file__


def test_the_commonest_outcomes_differ_in_grey():
    names = ["extinction", "limit_cycle", "chaos", "coexistence", "partial_extinction", "bistability"]
    assert np.diff([lightness(OUTCOME_COLOURS[name]) for name in names]).min() > 10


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
