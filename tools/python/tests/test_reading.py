"""`match`, `resilience`, `critical_shock` and `table`, against closed forms."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.linalg import expm
from scipy.stats import binomtest
from synthetic import cusp, herd, make_result, rivals

import ecosweep
from ecosweep._reading import linear, probe

STARTS = {"initial_x": ("sample", np.linspace(0.1, 1, 4))}


def sweep(equations, parameters, initial, **model):
    return {"model": {"equations": equations, **model}, "parameters": parameters, "initial": initial}


def branch_and_mean(result):
    used = result.attractor_outcome.values != 0
    matched = ecosweep.match(result).attractor_branch.values
    assert np.all(matched[~used] == -1)
    return matched[used], result.attractor_mean.values[used][:, 0]


@pytest.mark.parametrize("order", [np.s_[:], np.s_[::-1], np.random.default_rng(0).permutation(40)])
def test_match_follows_both_branches_of_a_fold_in_any_order(order):
    result = make_result({"a": np.linspace(-1, 1, 40)[order]}, STARTS, lambda a: cusp(a, 1))
    branch, mean = branch_and_mean(result)
    assert np.array_equal(branch == branch[mean.argmax()], mean > 3)
    assert set(branch) == {0, 1}


def test_match_sees_a_jump_where_only_one_branch_is_reached():
    branch, mean = branch_and_mean(make_result({"a": np.linspace(-1, 1, 40)}, {}, lambda a: cusp(a, 1)[:1]))
    assert np.array_equal(branch, mean > 3)


def test_match_keeps_two_branches_round_a_cusp():
    result = make_result({"a": np.linspace(-1, 1, 40), "b": np.linspace(-1, 1.5, 30)}, STARTS, cusp)
    branch, mean = branch_and_mean(result)
    assert set(branch) == {0, 1}
    assert np.array_equal(branch[abs(mean - 3) > 0.3], mean[abs(mean - 3) > 0.3] > 3)


def test_match_passes_a_hopf_point_but_not_the_loss_of_a_species():
    result = ecosweep.match(make_result({"m": np.linspace(0.41, 1.3, 60)}, STARTS, herd))
    assert np.all(result.attractor_branch[:, 0] == 0)
    assert np.array_equal(result.attractor_branch[:, 1], np.where(result.m < 1, 1, 2))


def test_match_refuses_samples():
    with pytest.raises(ecosweep.InputError, match="sampled"):
        ecosweep.match(make_result({"a": ("point", [0.5, 2])}, STARTS, lambda a: rivals(a, 0.5)))


def test_resilience_of_an_allee_effect():
    maps = ecosweep.run("allee", set={"K_a": [2.5, 5], "run.samples": 64})
    found = ecosweep.resilience(maps)
    assert found.return_time[:, :2].values == pytest.approx(np.array([[1, 1 / 3], [1, 1]]), rel=1e-6)
    assert found.reactivity[:, :2].values == pytest.approx(np.array([[-1, -3], [-1, -1]]), rel=1e-5)
    assert np.all(found.amplification[:, :2] == 1)
    assert found.basin_stability[:, 1].values == pytest.approx([0.75, 0.5])
    interval = binomtest(48, 64).proportion_ci(method="wilson")
    assert (found.basin_stability_low[0, 1], found.basin_stability_high[0, 1]) == pytest.approx(interval)
    assert found.basin_entropy[1] == pytest.approx(np.log(2))
    assert (1 - found.unseen_share.values) ** 64 == pytest.approx(0.05)
    assert found.isel(attractor=2).drop_vars(["basin_entropy", "unseen_share"]).to_array().isnull().all()
    xr.testing.assert_allclose(ecosweep.resilience(maps, at={"K_a": 4.9}), found.isel(K_a=1))


def test_reactivity_and_amplification_at_any_speed_and_in_several_tables(monkeypatch):
    """Neubert and Caswell's (1997) example, J = [[-1, c], [0, -2]], shifted to (1, 1)."""
    monkeypatch.setattr(probe, "MOST_TABLE_VALUES", 24)
    equations = "x' = s*(1 - x + c*(y - 1))\ny' = 2*s*(1 - y)"
    parameters = {"s": [1e-4, 1, 1e4], "c": [1, 10], "start": 1.01}
    found = ecosweep.resilience(ecosweep.run(sweep(equations, parameters, {"x": "start", "y": 1.01})))
    found = found.isel(attractor=0)
    expected = found.s * (np.sqrt(1 + found.c**2) - 3) / 2
    assert found.reactivity.values == pytest.approx(expected.values, rel=1e-5)
    peak = max(np.linalg.norm(expm(np.array([[-1, 10], [0, -2]]) * t), 2) for t in np.linspace(0.5, 0.8, 300))
    assert found.amplification.values == pytest.approx(np.array([[1, peak]] * 3), rel=1e-4)


def test_amplification_agrees_with_a_dense_search():
    matrices = np.random.default_rng(3).normal(size=(12, 3, 3)) * [1, 3, 0.3]
    matrices -= (np.linalg.eigvals(matrices).real.max(axis=1) + 0.3)[:, None, None] * np.eye(3)
    for matrix, peak in zip(matrices, linear.amplification(matrices, np.full(12, 1 / 0.3)), strict=True):
        values, vectors = np.linalg.eig(matrix)
        flows = vectors * np.exp(np.linspace(0, 15, 3000)[:, None, None] * values) @ np.linalg.inv(vectors)
        assert peak == pytest.approx(np.linalg.norm(flows, 2, axis=(1, 2)).max(), rel=2e-3)


def test_reactivity_in_any_units_and_at_the_origin():
    maps = ecosweep.run(sweep("x' = 3*x*(1 - x/K)", {"K": [1e-9, 1e9]}, {"x": "2*K"}))
    assert ecosweep.resilience(maps).reactivity[:, 0].values == pytest.approx([-3, -3], rel=1e-5)
    maps = ecosweep.run(sweep("x' = y\ny' = -4*x - 2*y", {}, {"x": 1, "y": 1}, real=["x", "y"]))
    assert ecosweep.resilience(maps).reactivity[0] == pytest.approx(np.sqrt(3.25) - 1, rel=1e-5)


def test_reactivity_counts_an_absent_species():
    maps = ecosweep.run(sweep("x' = x*(1 - x) - a*x*y\ny' = y*(x - 2)", {"a": 6}, {"x": 0.5, "y": 0.5}))
    assert ecosweep.resilience(maps).reactivity[0] == pytest.approx(2, rel=1e-5)


def test_a_population_lost_in_finite_time_leaves_no_reactivity():
    maps = ecosweep.run("herd_predator_prey_sqrt", set={"m": 1, "run.samples": 2})
    assert maps.regime == 1
    assert ecosweep.resilience(maps).reactivity.isnull().all()


def test_figures_of_resilience_are_drawn():
    maps = ecosweep.run("allee", set={"K_a": [2.5, 5], "K": [10, 20], "run.samples": 16})
    image = ecosweep.plot(maps, show="return_time").axes[0].images[0].get_array()
    assert image[1].tolist() == pytest.approx([1 / 7, 1 / 3])
    (line,) = ecosweep.plot(maps, show="critical_shock", at={"K": 10}).axes[0].lines
    assert line.get_ydata()[:2] == pytest.approx([0.75, 0.5], rel=1e-3)


def test_rates_that_depend_on_time_have_no_reactivity_and_switches_no_shock():
    maps = ecosweep.run(sweep("x' = x*(1 - x) - if(t < 5, 0.5, 0)*x", {}, {"x": 0.5}))
    with pytest.warns(UserWarning, match="depend on t"):
        found = ecosweep.resilience(maps).isel(attractor=0)
    assert found.return_time == pytest.approx(1)
    assert np.isnan(found.reactivity)
    with pytest.raises(ecosweep.InputError, match="constant or periodic"):
        ecosweep.critical_shock(maps)


def test_the_critical_shock_of_an_allee_effect():
    maps = ecosweep.run("allee", set={"K_a": [1, 6.3], "run.samples": 16})
    found = ecosweep.critical_shock(maps)
    assert found.critical_shock[:, 1].values == pytest.approx([0.9, 0.37], rel=1e-3)
    assert np.all(found.critical_shock[:, 1] >= [0.9, 0.37])
    assert np.all(np.isinf(found.critical_shock[:, 0]))  # No share of nothing is something.
    assert found.shock_direction[:, 1, 0].values.tolist() == [-1, -1]
    assert (found.shock_target[0, 1], found.shock_outcome[0, 1]) == (0, 1)
    upwards = ecosweep.critical_shock(maps, at={"K_a": 6.3}, relative=False, direction="up")
    assert upwards.critical_shock.values[:2] == pytest.approx([6.3, np.inf], rel=1e-3)


def test_the_critical_shock_is_the_distance_to_a_separatrix():
    """Equal rivals, each kept up by immigrants: the basins meet along x = y."""
    equations = "x' = 0.01 + x*(1 - x - 2*y)\ny' = 0.01 + y*(1 - y - 2*x)"
    maps = ecosweep.run(sweep(equations, {}, {"x": 1, "y": 0.1}))
    x, y = maps.attractor_state[0].values
    found = ecosweep.critical_shock(maps, relative=False).isel(attractor=0)
    assert found.critical_shock == pytest.approx((x - y) / np.sqrt(2), rel=2e-3)
    assert found.shock_direction.values == pytest.approx([-np.sqrt(0.5), np.sqrt(0.5)], abs=0.05)
    assert (found.shock_target, found.shock_outcome) == (-1, 3)
    shares = ecosweep.critical_shock(maps, states=["x"]).critical_shock[0]
    assert shares == pytest.approx(1 - y / x, rel=1e-3)


def test_a_cycle_is_pushed_where_it_is_nearest_the_border():
    equations = "g = (x^2 + y^2 - 1)*(4 - x^2 - y^2)/(1 + (x^2 + y^2)^2)\nx' = g*x - y\ny' = g*y + x"
    maps = ecosweep.run(sweep(equations, {}, {"x": 2, "y": 1}, real=["x", "y"]))
    found = ecosweep.critical_shock(maps, states=["x"], relative=False).isel(attractor=0)
    assert 1 <= found.critical_shock < 1.25  # The nearest of eight phases is within 22.5° of the x axis.
    assert np.hypot(*found.shock_origin.values) == pytest.approx(2, rel=1e-3)


def test_a_changed_total_is_no_tipping():
    equations = "S' = I - 4*S*I\nI' = 4*S*I - I"
    maps = ecosweep.run(sweep(equations, {}, {"S": 0.9, "I": 0.1}))
    found = ecosweep.critical_shock(maps, direction="up")
    assert np.isinf(found.critical_shock[0])


@pytest.mark.parametrize(
    ("options", "mend"),
    [
        ({"states": ["X"]}, "It has x"),
        ({"direction": "left"}, '"down"'),
        ({"at": {"sample": 1}}, "only parameters"),
        ({"at": {"k": 1}}, r'at\["k"\]'),
    ],
)
def test_a_shock_with_no_meaning_names_its_mend(options, mend):
    with pytest.raises(ecosweep.InputError, match=mend):
        ecosweep.critical_shock(make_result({"m": np.array([0.5, 0.7])}, STARTS, herd), **options)


def test_tables_have_a_row_for_each_and_names_for_codes():
    maps = ecosweep.run("allee", set={"K_a": [2, 5], "initial.x": [1, 3, 7], "run.store": ["final_state"]})
    points = ecosweep.table(maps)
    assert points[["K_a", "regime", "regime_outcomes", "regime_survivors_x"]].values.tolist() == [
        [threshold, "bistability", "extinction+coexistence", "some"] for threshold in (2, 5)
    ]
    attractors = ecosweep.table(ecosweep.match(maps).merge(ecosweep.resilience(maps)), of="attractors")
    assert attractors.attractor_outcome.tolist() == ["extinction", "coexistence"] * 2
    assert attractors.attractor_mean_x.tolist() == pytest.approx([0, 10] * 2)
    assert attractors.attractor_branch.tolist() == [0, 1] * 2
    assert attractors[attractors.attractor_stable].return_time.tolist() == pytest.approx([1, 0.25, 1, 1])
    trajectories = ecosweep.table(maps, of="trajectories")
    assert list(trajectories) == ["K_a", "initial_x", "regime", "outcome", "basin", "final_state_x"]
    assert np.array_equal(trajectories.outcome == "coexistence", trajectories.initial_x > trajectories.K_a)


def test_tables_of_samples_of_one_point_and_of_an_ensemble(logistic):
    draws = pd.DataFrame({"E": [0.5, 1.5], "K": [2.0, 20.0]})
    maps = ecosweep.run(logistic | {"parameters": {"r": 1}, "run": {"parameter_table": draws}})
    assert ecosweep.table(maps)[["point", "E", "K", "regime"]].values.tolist() == [
        [0, 0.5, 2, "coexistence"],
        [1, 1.5, 20, "extinction"],
    ]
    assert ecosweep.resilience(maps).reactivity[:, 0].values == pytest.approx([-0.5, -0.5], rel=1e-5)
    assert "outcome" not in ecosweep.table(maps)
    assert len(ecosweep.table(ecosweep.run(logistic, set={"E": 0}))) == 1
    ensemble = ecosweep.run(logistic, set={"run.until": 1})
    assert list(ecosweep.table(ensemble, of="trajectories")) == ["E", "final_state_x"]
    with pytest.raises(ecosweep.InputError, match="trajectories"):
        ecosweep.table(ensemble)
