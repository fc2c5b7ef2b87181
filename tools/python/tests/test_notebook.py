"""Pictures in a real notebook kernel."""

import os
from pathlib import Path

import pytest

import ecosweep

jupyter = pytest.importorskip("jupyter_client.manager")


def test_each_picture_shows_once_and_later_plots_still_show(tmp_path):
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    environment |= {"PYTHONPATH": str(Path(ecosweep.__file__).parents[1]), "IPYTHONDIR": str(tmp_path)}
    manager = jupyter.KernelManager(transport="ipc", ip=str(tmp_path / "k"), connection_file="kernel.json")
    manager.start_kernel(env=environment)
    client = manager.client()
    client.start_channels()

    def pictures(cell):
        messages = []
        reply = client.execute_interactive(cell, output_hook=messages.append, timeout=120)
        assert reply["content"]["status"] == "ok", reply["content"]
        return sum("image/png" in message["content"].get("data", {}) for message in messages)

    try:
        client.wait_for_ready(120)
        assert pictures("import ecosweep; maps = ecosweep.run('allee', set={'K_a': [1, 2]})") == 0
        assert pictures("ecosweep.plot(maps)") == 1
        assert pictures("import matplotlib.pyplot as plt; plt.plot([1, 2]);") == 1
        assert pictures("figure = ecosweep.plot(maps)") == 1
        assert pictures("for value in (1, 2): ecosweep.plot(maps, at={'K_a': value})") == 2
        assert pictures("ecosweep.plot(maps)") == 1
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
