"""Models and results that go through pickle, as they do on the way to another process."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import netwatt as nw
import pandas as pd
import pytest
from pytest import approx


class Pump(nw.Device):
    power = nw.number("{power}", "What it takes.")

    def write(self, window):
        for t in window.periods:
            window.power(t, self.power)


def again(thing, protocol=None):
    return pickle.loads(pickle.dumps(thing, protocol))


def with_tables_and_scenarios():
    """It costs (1 + 3 + 2 × 2) × 0.5 in one scenario, and twice that in the other."""
    hours = pd.date_range("2030-03-31", periods=2, freq="h", tz="Europe/Lisbon")
    model = nw.Model(name="two ways", units={"currency": "EUR"})
    model["scenarios"] = {"probabilities": {"cheap": 0.5, "dear": 0.5}}
    model.add_table("meter", pd.DataFrame({"load": [1.0, 3.0]}, hours))
    model.add("house", nw.fixed_load(net="home", power="meter.load"))
    model.add("pump", Pump.of(net="home", power=1))
    model.add("lamp", nw.fixed_load(net="home", power=pd.Series(1.0, hours)))
    model.add("grid", nw.grid_tie(net="home", buy_price={"scenarios": {"cheap": 0.5, "dear": 1}}))
    return model


@pytest.mark.parametrize("protocol", [0, 2, pickle.HIGHEST_PROTOCOL])
def test_a_model_keeps_its_tables_zone_and_own_devices(protocol):
    model = with_tables_and_scenarios()
    other = again(model, protocol)
    assert other.to_dict() == model.to_dict()
    result = nw.solve(other)
    assert (result.cost, str(result.time.tz)) == (approx(6), "Europe/Lisbon")


def test_a_loaded_model_keeps_its_folder_spellings_and_lines(tmp_path, monkeypatch):
    (tmp_path / "meter.csv").write_text("load\n2\n")
    (tmp_path / "m.yaml").write_text(
        "data: {meter: meter.csv}\ndevices:\n"
        "  house: {type: fixed_load, net: 007, power: meter.load}\n"
        "  grid: {type: grid_tie, net: 007, buy_price: 3, buy_max: -1}\n"
    )
    monkeypatch.chdir(tmp_path)
    stored = pickle.dumps(nw.load("m.yaml"))
    monkeypatch.chdir(tmp_path.parent)
    model = pickle.loads(stored)
    with pytest.raises(nw.InputError, match=r"m\.yaml:4"):
        nw.solve(model)
    del model["devices.grid.buy_max"]
    result = nw.solve(model)
    assert (result.cost, list(result.price)) == (approx(6), ["007"])


def test_an_imported_model_keeps_its_series(tmp_path):
    (tmp_path / "buses.csv").write_text("name\na\n")
    (tmp_path / "snapshots.csv").write_text(",snapshot\n0,0\n1,1\n")
    (tmp_path / "generators.csv").write_text("name,bus,p_nom,marginal_cost\ng,a,9,10\n")
    (tmp_path / "loads.csv").write_text("name,bus\nd,a\n")
    (tmp_path / "loads-p_set.csv").write_text(",d\n0,1\n1,4\n")
    assert nw.solve(again(nw.load(tmp_path))).cost == approx(50)


@pytest.mark.parametrize("duplicate", [again, copy.deepcopy])
def test_a_result_is_whole(home, duplicate):
    impossible = home.copy()
    impossible["devices.grid.buy_max"] = 1
    controlled = home.copy()
    controlled["control.horizon"] = "2h"
    results = [nw.solve(model) for model in (home, impossible, with_tables_and_scenarios())]
    results.append(nw.simulate(controlled, yardsticks=True))
    assert len(results[0].binding_limits) and len(results[1].conflicts)
    assert results[2].scenarios and results[3].details
    for result in results:
        other = duplicate(result)
        assert (other.to_json(), other.to_html()) == (result.to_json(), result.to_html())
        assert (other.solver, other.details) == (result.solver, result.details)
    assert duplicate(results[2]).scenarios["dear"].cost == approx(8)
    assert duplicate(nw.Interrupted(results[0])).result.cost == approx(1.8)


def test_other_processes_solve_and_report_errors(home):
    wrong = home.copy()
    wrong["devices.battery.energy_max"] = -1
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert pool.submit(nw.solve, home).result().cost == approx(1.8)
        with pytest.raises(nw.InputError, match="energy_max"):
            pool.submit(nw.solve, wrong).result()


def test_another_format_or_a_part_of_a_pickle_is_refused(home):
    kind, (content,) = nw.solve(home)._result.__reduce__()
    with pytest.raises(nw.InputError, match="format 99"):
        kind(b"\x63" + content[1:])
    with pytest.raises(nw.InputError, match="cut short"):
        kind(content[:-1])
