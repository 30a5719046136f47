"""Results as frames, files and pictures."""

import json

import matplotlib.pyplot as plt
import netwatt as nw
import pandas as pd
import pytest
from pytest import approx


def test_frames_hold_the_schedule(home):
    home["devices.grid.buy_price"] = [0.1, 0.6, 0.5]
    result = nw.solve(home)
    assert result.status == "optimal"
    assert list(result.power["battery"]) == approx([1, -1, 0])
    assert list(result.state["battery.energy"]) == approx([1, 0, 0])
    assert list(result.price["home"]) == approx([0.1, 0.6, 0.5])
    assert dict(result.payment) == approx({"house": 2.4, "battery": -0.5, "grid": -1.9})
    assert result.device_cost["grid"] == result.objective == approx(1.9)
    assert list(result.binding_limits.iloc[0][["device", "parameter"]]) == ["battery", "energy_max"]
    assert result.unit("battery.energy") == "kWh"


def test_a_target_is_met_at_the_instant_that_period_end_names():
    model = nw.Model(time={"start": "2026-03-02 05:00", "periods": 3, "zone": "Europe/Berlin"})
    model.add("car", nw.storage(net="home", targets=[{"at": "07:00", "energy_min": 5}]))
    model.add("grid", nw.grid_tie(net="home", buy_price=[3, 2, 1], sell_max=0))
    model["limits.fuse"] = {"consumed": {"car": 1}, "power_max": 4}
    result = nw.solve(model)
    levels = result.state.set_axis(result.period_end)["car.energy"]
    assert list(levels["2026-03-02 06:00":"2026-03-02 07:00"]) == approx([1, 5])
    assert list(result.limit_price["fuse"]) == approx([0, 1, 0])


def test_changing_a_frame_does_not_change_the_result(home):
    result = nw.solve(home)
    power = result.power
    power.iloc[:, :] = 0
    assert result.power["house"][0] == 2


def test_an_infeasible_result_explains_itself_and_has_no_numbers(home):
    home["devices.grid.buy_max"] = [2, 2, 0.5]
    result = nw.solve(home)
    assert not result.usable
    assert list(result.conflicts.iloc[0][:3]) == ["home", 2, approx(1.5)]
    assert "net 'home' is short" in repr(result)
    for field in ("cost", "power", "price", "state", "payment"):
        with pytest.raises(nw.NoScheduleError, match="infeasible"):
            getattr(result, field)


def test_each_scenario_has_a_result(home):
    home["scenarios.probabilities"] = {"low": 0.75, "high": 0.25}
    home["devices.house.power"] = {"scenarios": {"low": 2, "high": [2, 6, 2]}}
    result = nw.solve(home)
    assert {name: each.cost for name, each in result.scenarios.items()} == approx(
        {"low": 1.8, "high": 3.8}
    )
    assert result.cost == approx(2.3)
    assert result.probabilities["high"] == 0.25


def test_a_limit_has_a_price(home):
    home.add("diesel", nw.generator(net="home", cost_linear=0.7))
    home["limits.imports"] = {"produced": {"grid": 1}, "max": 4}
    assert nw.solve(home).limit_price == approx({"imports": 0.2})


def test_a_robust_plan_pays_for_the_worst_case(home):
    home["devices.grid.buy_price"] = {"nominal": [1, 1, 1], "low": 0.5, "high": 2}
    assert nw.solve(home, uncertainty="robust").objective == approx(12)


def test_warnings_point_at_the_caller(home):
    home.add("spare", nw.dissipator(net="hmoe"))
    with pytest.warns(nw.ModelWarning, match="hmoe") as caught:
        nw.solve(home)
    assert caught[0].filename == __file__


def test_files_are_those_of_the_command_line(home, tmp_path):
    result = nw.solve(home)
    result.save(tmp_path)
    assert list(pd.read_csv(tmp_path / "power.csv")["house"]) == [2, 2, 2]
    assert json.loads(result.to_json())["cost"] == approx(1.8)


def test_names_cannot_escape_from_the_notebook_display(home):
    home.add('"><script>', nw.dissipator(net="home"))
    assert "<script>" not in home._repr_html_()
    display = nw.solve(home)._repr_html_()
    assert "battery" in display
    assert display.count("<") == 2


def test_the_plot_shows_power_prices_and_states_on_the_local_clock(home):
    home["time"] = {"start": "2026-06-01 12:00", "zone": "Asia/Tokyo"}
    power, price, state = nw.solve(home).plot()
    assert [line.get_label() for line in power.lines] == ["house", "battery", "grid"]
    assert list(price.lines[0].get_ydata()) == approx([0.1, 0.5, 0.5, 0.5])
    assert state.get_ylabel() == "state [kWh]"
    assert state.get_xticklabels()[0].get_text() == "12:00"
    plt.close(power.figure)


def test_the_plot_takes_a_range_of_dates_and_keeps_heat_apart(home):
    home["time"] = {"start": "2026-06-01", "step": "1d", "zone": "Asia/Tokyo"}
    home.add("boiler", nw.generator(net="heat", cost_linear=1))
    home.add("rooms", nw.fixed_load(net="heat", power=[4, 5, 6]))
    result = nw.solve(home)
    for start, end in [("2026-06-02", "2026-06-02"), (pd.Timestamp("2026-06-02"),) * 2]:
        _, heat, *_ = result.plot(start, end)
        assert heat.get_ylabel() == "heat: power in [kW]"
        assert list(heat.lines[1].get_ydata()) == approx([5, 5])
        plt.close(heat.figure)
    with pytest.raises(nw.InputError, match="no period starts"):
        result.plot("2027")
    with pytest.raises(nw.InputError, match="must be dates"):
        result.plot(1)


def test_the_statement_adds_up_to_the_cost(home):
    home["time"] = {"start": "2026-06-30 23:00"}
    home["devices.grid.demand_charges"] = [{"name": "peak", "price": 0.2}]
    result = nw.solve(home)
    lines = result.statement.set_index(["month", "device", "component"])
    assert lines.loc["2026-06", "grid", "energy bought"].tolist() == approx([0.3, 3])
    assert lines.loc["2026-07", "grid", "peak"]["cost"] == approx(0.3)
    assert lines["cost"].sum() == approx(result.cost)


def test_the_plot_sums_a_fleet(home, tmp_path):
    pd.DataFrame({"name": range(20)}).to_csv(tmp_path / "homes.csv", index=False)
    members = {"house": nw.fixed_load(net="home", power=1)}
    home.add("homes", nw.group(devices=members, ports=["home"], for_each=tmp_path / "homes.csv"))
    power = nw.solve(home).plot()[0]
    assert {line.get_label(): line.get_ydata()[0] for line in power.lines}["homes/*/house"] == 20
    plt.close(power.figure)
