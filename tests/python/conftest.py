import matplotlib
import netwatt as nw
import pytest

matplotlib.use("agg")


@pytest.fixture
def home():
    """Without the battery the cost is 2.2, and each unit of its capacity up to 4 saves 0.4."""
    model = nw.Model()
    model.add("house", nw.fixed_load(net="home", power=2))
    model.add("battery", nw.storage(net="home", energy_max=1))
    model.add("grid", nw.grid_tie(net="home", buy_price=[0.1, 0.5, 0.5]))
    return model
