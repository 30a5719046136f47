"""Equipment whose parameters are tables or maps."""

import netwatt as nw
import pandas as pd
import pytest
from pytest import approx

HOURS = pd.date_range("2026-06-01 08:00", periods=3, freq="h", tz="Europe/Berlin")


def depot(sessions):
    devices = {
        "cars": nw.deferrable_load(net="depot", sessions=sessions, power_max=4),
        "grid": nw.grid_tie(net="depot", buy_price=pd.Series([1, 3, 2], HOURS)),
    }
    return nw.Model(devices=devices)


def test_sessions_may_be_a_data_frame():
    sessions = pd.DataFrame(
        {
            "arrival": HOURS[:2],
            "departure": HOURS[:2] + pd.Timedelta("2h"),
            "energy": [5, 3],
            "power_max": [None, 2],
        }
    )
    assert list(nw.solve(depot(sessions)).power["cars"]) == approx([4, 2, 2])
    with pytest.raises(nw.InputError, match=r"sessions\.1.*cannot get its energy"):
        nw.solve(depot(sessions.assign(energy=5)))


def test_an_output_may_be_a_series_with_times():
    heat = pd.Series([0.5, 0.25, 0.4], HOURS)
    model = depot([])
    del model["devices.cars"]
    model["devices.gas"] = nw.generator(net="gas", cost_linear=0.1)
    model["devices.chp"] = nw.converter(from_="gas", to="depot", outputs={"heat": heat})
    model["devices.heating"] = nw.fixed_load(net="heat", power=1)
    assert list(nw.solve(model).power["chp.from"]) == approx([2, 4, 2.5])
