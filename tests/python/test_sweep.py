"""One model for many values."""

import netwatt as nw
import pytest
from pytest import approx


@pytest.fixture
def trader():
    model = nw.Model()
    model.add("battery", nw.storage(net="site", energy_max=10))
    model.add("market", nw.grid_tie(net="site", buy_price=[1, 4], sell_price=[1, 4]))
    return model


def test_the_table_is_indexed_by_the_values(trader, tmp_path):
    power = ("devices.battery.charge_max", "devices.battery.discharge_max")
    seen = []
    found = nw.sweep(
        trader, {"devices.battery.energy_max": range(2, 7, 2), power: [3, 5]}, progress=seen.append
    )
    assert list(found.table["cost"]) == approx([-6, -6, -9, -12, -9, -15])
    assert found.table.loc[(4, 5), "battery.equivalent_full_cycles"] == approx(1)
    assert (seen[-1].done, seen[-1].total) == (6, 6)
    found.save(tmp_path)
    assert len((tmp_path / "sweep.csv").read_text().splitlines()) == 7


def test_a_failed_point_keeps_its_row(trader):
    with pytest.warns(nw.ModelWarning, match="1 of 2 points"):
        table = nw.sweep(trader, {"devices.battery.energy_max": [-1, 1]}).table
    assert list(table["status"]) == ["failed", "optimal"]
    assert list(table["cost"].isna()) == [True, False]


def test_values_must_be_a_list(trader):
    with pytest.raises(nw.InputError, match="Give a list"):
        nw.sweep(trader, {"devices.battery.energy_max": 5})
