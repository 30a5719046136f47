import pickle
from pathlib import Path

import netwatt as nw
import pytest

NETWORKS = Path(__file__).parents[1] / "import" / "networks"


class Plant(nw.Device):
    most = nw.series("{power}", "Greatest output.")
    upkeep = nw.series("{money}/({power} h)", "Cost of the capacity.", default=0)

    def write(self, w):
        for t in w.periods:
            w.power(t, -w.variable("output", t, 0, self.most))
            w.cost(t, w.value(self.upkeep, t) * w.amount(self.most, t))


def town(**plant):
    """A unit costs 1.5 for the run, and saves 2 in each hour in which it runs."""
    model = nw.Model(time={"periods": 2}, sizes={"plant": {"cost": 6570}})
    model.add("town", nw.fixed_load(net="bus", power=[3, 5]))
    model.add("grid", nw.grid_tie(net="bus", buy_price=2, sell_max=0))
    model.add("plant", Plant.of(net="bus", most={"size": "plant"}, **plant))
    return model


def test_a_device_of_your_own_is_sized_and_then_simulated():
    model = town()
    result = pickle.loads(pickle.dumps(nw.solve(model)))
    assert result.size.to_dict() == pytest.approx({"plant": 5})
    assert result.details["sizing"]["saving"] == pytest.approx(16 - 7.5)
    with pytest.raises(nw.InputError, match="cannot size"):
        nw.simulate(model)
    model["fixed_sizes"] = result.size.to_dict()
    assert nw.simulate(model).cost == pytest.approx(7.5)


def test_a_cost_on_the_capacity_counts_for_the_device():
    result = nw.solve(town(upkeep=0.5))
    assert result.size["plant"] == pytest.approx(3)
    assert result.device_cost["plant"] == pytest.approx(3 * 2.5)


def test_a_parameter_that_is_read_as_a_number_is_refused():
    with pytest.raises(nw.InputError, match="upkeep cannot be a size"):
        nw.solve(town(upkeep={"size": "plant"}))


def test_a_pypsa_network_is_taken_as_an_object_or_as_netcdf():
    class Network:
        def export_to_csv_folder(self, path):
            for file in (NETWORKS / "storage").glob("*.csv"):
                Path(path, file.name).write_bytes(file.read_bytes())

    cost = float((NETWORKS / "storage" / "answer.csv").read_text().split(",")[-1])
    assert nw.solve(Network()).cost == pytest.approx(cost)
    assert nw.solve(NETWORKS / "storage" / "network.nc").cost == pytest.approx(cost)
