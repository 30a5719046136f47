"""Building, changing, loading and saving models."""

import datetime as dt
import inspect
import math
from pathlib import Path

import netwatt as nw
import numpy as np
import pandas as pd
import pytest
from netwatt import _core, _signatures
from pytest import approx

NETWORKS = Path(__file__).parents[1] / "import" / "networks"
HOURS = pd.date_range("2026-06-01", periods=3, freq="h")


def buying(power, price=1, **sections):
    devices = {
        "house": nw.fixed_load(net="home", power=power),
        "grid": nw.grid_tie(net="home", buy_price=price),
    }
    return nw.Model(devices=devices, **sections)


@pytest.mark.parametrize(
    "power",
    [
        [1, 2, 3],
        (1.0, np.float32(2), np.int64(3)),
        range(1, 4),
        np.array([1, 2, 3], np.uint8),
        np.array([3.0, 0, 2, 0, 1])[::-2],
        np.array([1, 2, 3], object),
        pd.Series([1, 2, 3], dtype="Int64"),
    ],
)
def test_a_series_may_be_any_sequence(power):
    assert list(nw.solve(buying(power)).power["house"]) == [1, 2, 3]


@pytest.mark.parametrize("zone", ["Europe/Berlin", "dateutil/Europe/Berlin"])
@pytest.mark.parametrize("unit", ["s", "ns"])
def test_results_keep_the_zone_through_a_change_of_clock(zone, unit):
    day = pd.date_range("2026-10-25", periods=25, freq="h", tz=zone, unit=unit)
    tariff = {"daily": {dt.time(0): 1, dt.time(3): 0}}
    result = nw.solve(buying(pd.Series(1.0, day), tariff))
    assert result.cost == approx(4)  # The hour from 02:00 comes twice.
    assert [t.isoformat() for t in result.power.index] == [t.isoformat() for t in day]


@pytest.mark.parametrize("zone", [None, "UTC", dt.timezone(-dt.timedelta(hours=3, minutes=30))])
def test_results_keep_a_plain_clock_or_a_fixed_offset(zone):
    hours = pd.date_range("2026-06-01", periods=3, freq="h", tz=zone)
    result = nw.solve(buying(pd.Series(1.0, hours)))
    assert [t.isoformat() for t in result.time] == [t.isoformat() for t in hours]


def test_series_are_aligned_by_moment_and_not_by_row():
    load = pd.Series(2.0, pd.date_range("2026-06-01 02:00", periods=4, freq="30min", tz="CET"))
    price = pd.Series(
        [9, 1, 3, 9], pd.date_range("2026-05-31 23:00", periods=4, freq="h", tz="UTC")
    )
    result = nw.solve(buying(load, price))
    assert result.cost == approx(8)
    assert result.time[0].isoformat() == "2026-06-01T02:00:00+02:00"


def test_two_local_zones_need_a_choice():
    hours = pd.date_range("2026-06-01", periods=2, freq="h", tz="Europe/Berlin")
    model = buying(pd.Series(1.0, hours), pd.Series(2.0, hours.tz_convert("Asia/Tokyo")))
    with pytest.raises(nw.InputError, match=r"buy_price is in Asia/Tokyo.*time\.zone"):
        nw.solve(model)
    model["time.zone"] = "UTC"
    assert nw.solve(model).cost == approx(4)


def test_times_and_durations_may_be_pythons_own():
    start = pd.Timestamp("2026-03-29 01:00", tz="Europe/Berlin")
    time = {"start": start, "step": dt.timedelta(minutes=90), "periods": 2}
    result = nw.solve(buying(2, time=time))
    assert result.time[1].isoformat() == "2026-03-29T03:30:00+02:00"
    assert list(result.hours) == [1.5, 1.5]


def test_a_table_takes_the_options_of_a_file():
    hours = pd.date_range("2026-06-01", periods=3, freq="h")
    meter = pd.DataFrame({"load": [1, np.nan, 3]}, hours)
    model = buying("meter.load", data={"meter": meter})
    with pytest.raises(nw.InputError, match="2026-06-01T01:00"):
        nw.solve(model)
    model.add_table("meter", meter, fill="linear")
    assert list(nw.solve(model).power["house"]) == [1, 2, 3]


def test_a_change_always_shows_even_after_an_infeasible_solve(home):
    first = nw.solve(home)
    home["devices.grid.buy_max"] = 1
    assert nw.solve(home).status == "infeasible"
    del home["devices.grid.buy_max"]
    for capacity in (4, 0, 2):
        home["devices.battery.energy_max"] = capacity
        assert nw.solve(home).cost == approx(2.2 - 0.4 * capacity)
    assert first.cost == approx(1.8)


def test_a_series_that_is_replaced_leaves_nothing_behind(tmp_path):
    hours = pd.date_range("2026-06-01", periods=2, freq="h", tz="Asia/Tokyo")
    model = buying(pd.Series([1, 2], hours))
    model["devices.house.power"] = pd.Series([5, 6], hours.tz_convert("Europe/Berlin"))
    assert nw.solve(model).cost == approx(11)
    model["devices.house"] = nw.fixed_load(net="home", power=7)
    assert list(nw.solve(model).time) == [0]
    model.save(tmp_path / "model.yaml")
    assert [path.name for path in tmp_path.iterdir()] == ["model.yaml"]


def test_a_device_that_is_read_and_written_back_keeps_its_series():
    model = buying(pd.Series([1, 2], HOURS[:2]))
    model["devices.house"] = model["devices.house"] | {"net": "home"}
    assert nw.solve(model).cost == approx(3)


def test_saving_keeps_a_tables_options_and_replaces_no_file_unasked(tmp_path):
    model = buying("meter.load")
    halves = pd.date_range("2026-06-01", periods=2, freq="30min")
    model.add_table("meter", pd.DataFrame({"load": [1, 2]}, halves), energy=["load"])
    (tmp_path / "meter.csv").write_text("the only copy")
    with pytest.raises(nw.InputError, match=r"meter\.csv exists"):
        model.save(tmp_path / "model.yaml")
    model.save(tmp_path / "model.yaml", overwrite=True)
    assert list(nw.solve(tmp_path / "model.yaml").power["house"]) == [2, 4]


def test_a_copy_is_independent(home):
    other = home.copy()
    other["devices.grid.buy_price.0"] = 0.5
    assert (home["devices.grid.buy_price.0"], other["devices.grid.buy_price.0"]) == (0.1, 0.5)
    with pytest.raises(KeyError):
        home["devices.gird"]


def test_a_saved_model_gives_the_same_result(tmp_path):
    hours = pd.date_range("2026-06-01", periods=2, freq="h", tz="Europe/Berlin")
    buying(pd.Series([1, 2], hours), np.array([3, 4])).save(tmp_path / "model.yaml")
    result = nw.solve(tmp_path / "model.yaml")
    assert result.cost == approx(11)
    assert list(result.time) == list(hours)


def test_a_loaded_model_finds_its_tables_from_another_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    model = nw.example("home", "copy")
    monkeypatch.chdir("/")
    assert nw.check(model)["status"] == "valid"
    assert "home" in nw.examples()


def test_a_group_is_copied_for_each_row(tmp_path):
    (tmp_path / "homes.csv").write_text("name,load\na,1\nb,2\n")
    model = buying(0)
    members = {"house": nw.fixed_load(net="home", power="$load")}
    model.add("homes", nw.group(devices=members, ports=["home"], for_each=tmp_path / "homes.csv"))
    assert nw.solve(model).power["homes/b/house"][0] == 2


def test_a_pypsa_folder_is_imported():
    answer = pd.read_csv(NETWORKS / "weights" / "answer.csv")
    with pytest.warns(nw.ModelWarning, match="weights"):
        model = nw.load(NETWORKS / "weights")
    assert nw.solve(model).cost == approx(answer["cost"][0])


def test_a_matpower_case_is_imported_and_exported(tmp_path):
    (tmp_path / "case.m").write_text(
        "mpc.baseMVA = 100;\n"
        "mpc.bus = [1 3 0 0 0 0 1 1 0 1 1 1 1; 2 1 40 0 0 0 1 1 0 1 1 1 1];\n"
        "mpc.gen = [1 0 0 0 0 1 100 1 90 0];\n"
        "mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];\n"
        "mpc.gencost = [2 0 0 2 7 0];\n"
    )
    model = nw.load(tmp_path / "case.m", dc_model="powermodels")
    assert nw.solve(model).cost == approx(280)
    nw.export_mps(model, tmp_path / "case.mps")
    assert "ENDATA" in (tmp_path / "case.mps").read_text()


def test_errors_give_file_line_and_remedy(tmp_path):
    (tmp_path / "bad.yaml").write_text("devices:\n  b: {type: storage, net: n, energy_mx: 1}\n")
    with pytest.raises(nw.InputError, match=r"bad\.yaml:2: .*energy_mx.*energy_max"):
        nw.solve(tmp_path / "bad.yaml")


def test_a_name_is_not_replaced_by_accident(home):
    with pytest.raises(nw.InputError, match="used twice"):
        home.add("house", nw.dissipator(net="home"))


def endless():
    items = []
    items.append(items)
    return items


@pytest.mark.parametrize(
    "value",
    [
        math.nan,
        math.inf,
        10**400,
        1j,
        b"1",
        "\ud800",
        "",
        {1, 2},
        object(),
        [],
        [1, None, 3],
        endless(),
        {"column": 3},
        np.ones((3, 2)),
        np.array([1, np.nan, 3]),
        np.ma.array([1, 2, 3], mask=[0, 1, 0]),
        pd.NA,
        pd.Series([1, None, 3], dtype="Int64"),
        pd.Series([1, 2, 3], ["a", "b", "c"]),
        pd.Series(["a", "b", "c"], HOURS),
        pd.Series([], pd.DatetimeIndex([]), float),
        pd.Series(1.0, HOURS.insert(1, pd.NaT)),
        pd.Series(1.0, HOURS + pd.Timedelta("1ms")),
        pd.Series([1, np.inf, 3], HOURS),
        pd.DataFrame({"a": [1, 2, 3]}),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_bad_value_is_refused(home, value):
    with pytest.raises(nw.InputError):
        home["devices.house.power"] = value
        nw.solve(home)


@pytest.mark.parametrize(
    "options",
    [
        {"threads": 0},
        {"time_limit": "soon"},
        {"time_limit": math.nan},
        {"gap": -1},
        {"method": "x"},
    ],
)
def test_a_bad_option_is_refused(home, options):
    with pytest.raises(nw.InputError):
        nw.solve(home, **options)


def test_an_unknown_option_is_refused(home):
    with pytest.raises(TypeError, match="thread"):
        nw.solve(home, thread=1)


def test_every_device_has_a_function_with_its_parameters():
    for device in _core.device_types():
        function = getattr(nw, device["name"])
        assert device["summary"] in function.__doc__
        names = {name.rstrip("_") for name in inspect.signature(function).parameters}
        assert names == {*device["terminals"], *(each["name"] for each in device["parameters"])}
    assert nw.line(from_="a", to="b") == {"type": "line", "from": "a", "to": "b"}


def test_the_stubs_are_up_to_date():
    written = Path(nw.__file__).with_name("devices.pyi").read_text(encoding="utf-8")
    assert written == _signatures.stubs(), "Run `make stubs`."
