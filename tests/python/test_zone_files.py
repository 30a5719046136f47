"""A system without zone files of its own."""

import os
import subprocess
import sys
from pathlib import Path

import _netwatt_command

LISBON = """
import netwatt as nw
time = {"start": "2030-01-15", "zone": "Europe/Lisbon", "step": "6mo", "periods": 2}
model = nw.Model(time=time)
model.add("grid", nw.grid_tie(net="home", buy_price=1))
model.add("house", nw.fixed_load(net="home", power=1))
print(*nw.solve(model).time.tz_convert("UTC").strftime("%m-%dT%H"))
"""


def test_the_zones_then_come_from_the_package_tzdata(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os, "environ", {k: v for k, v in os.environ.items() if k != "TZDIR"})
        patch.setattr(Path, "is_file", lambda path: False)
        _netwatt_command.find_time_zones()
        environment = os.environ
    assert Path(environment["TZDIR"]).parent.name == "tzdata"
    output = subprocess.check_output([sys.executable, "-c", LISBON], env=environment, text=True)
    assert output.split() == ["01-15T00", "07-14T23"]
