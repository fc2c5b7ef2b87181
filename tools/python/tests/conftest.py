import matplotlib
import matplotlib.pyplot as plt
import pytest

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.fixture
def logistic():
    """A harvested stock, which rests at K (1 - E/r) until the effort E passes r."""
    return {
        "model": {"equations": "x' = r*x*(1 - x/K) - E*x"},
        "parameters": {"r": 1, "K": 10, "E": [0.25, 0.5, 1.5]},
        "initial": {"x": 1},
    }
