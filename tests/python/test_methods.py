"""Control, forecasts, distributed methods, policies and dynamic programming."""

import json
import math
import os
import signal
import threading

import netwatt as nw
import numpy as np
import pandas as pd
import pytest
from pytest import approx


def test_live_steps_carry_the_state_on(home):
    first = nw.step(home, at=0)
    assert first.set_points["battery"] == approx(1)
    assert list(first.intents.loc["battery"]) == ["charge_at_least", approx(1), approx(1), np.inf]
    home["devices.grid.buy_price"] = [0.1, 0.6, 0.5]
    state = json.loads(json.dumps(first.state))
    assert nw.step(home, state, at=1).set_points["battery"] == approx(-1)
    measured = nw.step(home, state, at=1, measured={"battery.energy": 0.25})
    assert measured.set_points["battery"] == approx(-0.25)


def test_a_state_file_is_kept_unless_the_run_is_dry(home, tmp_path):
    file = tmp_path / "state.json"
    nw.step(home, file, at=0, dry_run=True)
    assert not list(tmp_path.glob("state*"))
    assert nw.step(home, file, at=0).state == json.loads(file.read_text())


def test_a_controller_holds_its_state_and_takes_edits(home, tmp_path):
    file = tmp_path / "state.json"
    controller = nw.Controller(home, file)
    assert controller.state is None
    assert controller.step(at=0).set_points["battery"] == approx(1)
    home["devices.grid.buy_price"] = [0.1, 0.6, 0.5]
    resumed = nw.Controller(home, file)
    controller.update(home)
    for each in (controller, resumed):
        assert each.step(at=1).set_points["battery"] == approx(-1)
    assert resumed.state == json.loads(file.read_text())


def test_a_controller_notices_that_a_file_has_changed(tmp_path):
    table = tmp_path / "load.csv"
    table.write_text("kw\n1\n1\n1\n1\n1\n1\n")
    os.utime(table, (1e9, 1e9))
    model = nw.Model(data={"load": table}, time={"periods": 6})
    model.add("house", nw.fixed_load(net="home", power="load.kw"))
    model.add("grid", nw.grid_tie(net="home", buy_price=1))
    controller = nw.Controller(model)
    assert controller.step(at=0).set_points["grid"] == approx(-1)
    table.write_text("kw\n1\n3\n1\n1\n1\n1\n")
    assert controller.step(at=1).set_points["grid"] == approx(-3)


def test_a_step_from_now_plans_what_remains_of_the_period():
    model = nw.Model(time={"start": "2026-03-02 00:00", "step": "1h"})
    model.add("house", nw.fixed_load(net="home", power=[0, 0, 4]))
    model.add("battery", nw.storage(net="home", energy_max=4))
    model.add("grid", nw.grid_tie(net="home", buy_price=[0.1, 0.3, 0.5]))
    given = {"at": "2026-03-02 00:45", "measured": {"battery.energy": 3}, "from_now": True}
    for stepped in (nw.step(model, **given), nw.Controller(model).step(**given)):
        assert stepped.set_points["battery"] == approx(4)
        assert stepped.plan.power.index[0] == pd.Timestamp("2026-03-02 00:45")


@pytest.fixture
def rising():
    """A load that rises by 1 each hour, on a generator whose cost is the squared output."""
    hours = pd.date_range("2026-06-01", periods=60, freq="h", tz="Europe/Berlin")
    return nw.Model(
        time={"start": hours[48], "periods": 4},
        data={"meter": pd.DataFrame({"load": range(60)}, hours)},
        control={"horizon": "2h"},
        devices={
            "house": nw.fixed_load(net="home", power="meter.load"),
            "battery": nw.storage(net="home"),
            "plant": nw.generator(net="home", cost_quadratic=1),
        },
    )


class Trend(nw.Forecaster):
    def fit(self, past, leads):
        self.slope = past.to_series().diff().mean()

    def predict(self, past, count):
        assert past.next_times(count)[0].hour == (past.values[-1] + 1) % 24
        return past.values[-1] + self.slope * np.arange(1, count + 1)


def test_a_forecaster_of_ones_own_steers_the_plans(rising):
    with pytest.warns(nw.ModelWarning, match="more than the self-consumption rule"):
        result = nw.simulate(rising, forecasters={"meter.load": Trend()})
    assert -result.power["plant"].iloc[0] == approx(48.5, abs=1e-3)
    assert nw.forecast(rising, forecasters={"meter.load": Trend()}).scores["rmse"].max() == 0


@pytest.mark.parametrize("future", [[], [math.nan], None])
def test_a_bad_forecast_is_refused(rising, future):
    bad = type("Bad", (nw.Forecaster,), {"predict": lambda *_: future})
    with pytest.raises(nw.InputError, match=r"meter\.load"):
        nw.simulate(rising, forecasters={"meter.load": bad()})


def test_fitted_forecasts_are_scored_saved_and_used(rising, tmp_path):
    rising["forecasts"] = {"meter.load": {"method": "persistence"}}
    rising["devices.battery.cycle_cost"] = 0.1
    forecasts = nw.forecast(rising)
    assert forecasts.scores.loc[("meter.load", 1), "rmse"] == approx(1)
    forecasts.save(tmp_path / "fitted.json")
    for fitted in (forecasts, tmp_path / "fitted.json"):
        assert nw.simulate(rising, fitted=fitted).cost == approx(48**2 + 49**2 + 50**2 + 51**2)


def test_a_distributed_method_flattens_a_fleet(tmp_path):
    (tmp_path / "homes.csv").write_text("name\na\nb\n")
    members = {
        "house": nw.fixed_load(net="street", power=[1, 5]),
        "battery": nw.storage(net="street", energy_max=1),
    }
    model = nw.Model()
    model.add("homes", nw.group(devices=members, ports=["street"], for_each=tmp_path / "homes.csv"))
    model.add("substation", nw.feeder(net="street", flatten=1))
    result = nw.solve(model, method="admm")
    assert list(result.power["substation"]) == approx([-4, -8], abs=1e-2)
    assert result.details["distributed"]["agents"] == 2


@pytest.mark.parametrize("method", ["sddp", "sdp"])
def test_a_policy_is_trained_saved_and_simulated(home, tmp_path, method):
    """Storing a unit for 1 saves 4 half of the time, so the cost is 1 + 0."""
    home["time.periods"] = 2
    home["random.demand"] = {"outcomes": {"load": [0, 1]}, "first": {"load": 0}}
    home["devices.house.power"] = "demand.load"
    home["devices.grid.buy_price"] = [1, 4]
    training = nw.train_policy(home, method=method)
    assert training.result.details["bound"] == approx(1)
    training.policy.save(tmp_path / "policy.json")
    simulated = nw.simulate_policy(home, tmp_path / "policy.json").details["simulated"]
    assert simulated["mean"] == approx(1)


def test_training_goes_on_from_its_checkpoint(home, tmp_path):
    home["random.demand"] = {"outcomes": {"load": [0, 1]}}
    home["devices.house.power"] = "demand.load"
    home["policy.iterations"] = 2
    nw.train_policy(home, checkpoint=tmp_path / "policy.json")
    home["devices.battery.energy_max"] = 3
    with pytest.raises(nw.InputError, match="model"):
        nw.train_policy(home, checkpoint=tmp_path / "policy.json")


def buy_ahead(stage, stock, bought, outcome):
    left = stock[0] + bought[0] - 1
    return ([1, 5, 2][stage] * bought[0], [left]) if left >= 0 else None


def test_dynamic_programming_buys_ahead():
    solution = nw.solve_dynamic(3, [nw.Axis.whole(0, 1)], [nw.Axis.whole(0, 2)], buy_ahead)
    path = solution.follow([0])
    assert (path.cost, path.controls[:, 0].tolist()) == (4, [2, 0, 1])
    assert (solution.value(1, [0]), solution.control(1, [0])) == (7, (1,))
    for stage, state in ((9, [0]), (-1, [0]), (0, []), (0, [0, 0])):
        with pytest.raises(nw.InputError):
            solution.control(stage, state)


def test_dynamic_programming_takes_expectations():
    solution = nw.solve_dynamic(
        1,
        [nw.Axis.grid(0, 2, 3)],
        [nw.Axis([0])],
        lambda stage, state, control, outcome: (1, [2 * outcome]),
        final_cost=lambda state: state[0] ** 2,
        probabilities=lambda stage, state: [0.75, 0.25],
    )
    assert solution.value(0, [0]) == 2


@pytest.mark.parametrize("answer", [1, (1, []), (1, [0, 0]), ("a", [0]), (math.nan, [0])])
def test_a_bad_move_is_refused(answer):
    with pytest.raises(nw.InputError):
        nw.solve_dynamic(1, [nw.Axis.whole(0, 1)], [nw.Axis.whole(0, 1)], lambda *_: answer)


def test_markov_chains():
    chain = nw.MarkovChain([[0.9, 0.1], [0.3, 0.7]])
    assert chain.stationary() == approx([0.75, 0.25])
    assert chain.distribution([1, 0], 2) == approx([0.84, 0.16])
    assert chain.joint(chain).stationary()[0] == approx(0.75**2)
    fitted = nw.fit_markov_chain([0, 10] * 20, states=2)
    assert fitted.chain.transition[0] == approx(np.array([[0, 1], [1, 0]]))
    assert fitted.levels.tolist() == [[0, 10]]
    with pytest.raises(nw.InputError):
        nw.MarkovChain([[0.5, 0.6], [0, 1]])


@pytest.fixture
def long_run(home):
    home["time.periods"] = 300_000
    home["control.horizon"] = "48h"
    home["devices.grid.buy_price"] = {"daily": {"00:00": 0.1, "06:00": 0.5}}
    home["time.start"] = "2026-01-01"
    return home


@pytest.fixture
def ctrl_c_raises():
    """A job that a shell starts in the background ignores the signal, and Python leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.usefixtures("ctrl_c_raises")
def test_ctrl_c_ends_a_long_call_and_keeps_what_is_done(long_run):
    """The signal comes from a Python thread, which can run only if the GIL is released."""
    begun = threading.Event()

    def press_ctrl_c():
        if begun.wait(60):
            os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=press_ctrl_c).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        nw.simulate(long_run, yardsticks=False, progress=lambda now: now.done and begun.set())
    assert 0 < len(caught.value.result.power) < 300_000


def test_admm_reports_the_rounds_that_only_balance():
    stages = set()
    model = nw.example("three_bus")
    model["distributed.rounds"] = 2
    with pytest.warns(nw.ModelWarning, match="before it converged"):
        nw.solve(model, method="admm", progress=lambda now: stages.add(now.stage))
    assert "balancing" in stages


def test_an_exception_in_the_progress_function_ends_the_call(long_run):
    with pytest.raises(ZeroDivisionError):
        nw.simulate(long_run, yardsticks=False, progress=lambda now: 1 / 0)
