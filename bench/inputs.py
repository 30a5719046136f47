"""The series that workloads share: measured if a data folder is given, else generated."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

from bench.harness import Bench
from bench.problem import Floats

FLEET_START = "2026-06-01 00:00"


def write_model(folder: Path, model: dict[str, Any], name: str = "model") -> Path:
    path = folder / f"{name}.yaml"
    path.write_text(json.dumps({"format": 1, **model}, indent=1))
    return path


def write_table(path: Path, table: Any) -> None:
    """Writes a data frame that is indexed by time."""
    with path.open("w") as file:
        print("time", *table.columns, sep=",", file=file)
        for stamp, row in zip(table.index, table.to_numpy().tolist(), strict=True):
            print(f"{stamp:%Y-%m-%d %H:%M}", *row, sep=",", file=file)


def drifting_noise(random: np.random.Generator, periods: int, memory: float) -> Floats:
    """Noise of variance one, correlated over about `memory` periods."""
    keep = np.exp(-1 / memory)
    shocks = random.standard_normal(periods)
    return np.asarray(signal.lfilter([np.sqrt(1 - keep**2)], [1, -keep], shocks))


def _generated_home(seed: int, periods: int, per_hour: int) -> tuple[Floats, Floats]:
    """A home's load, which peaks morning and evening, and the output of 1 kW of panels."""
    random = np.random.default_rng(seed)
    hour = np.arange(periods) / per_hour % 24
    habit = 0.4 + 0.4 * np.exp(-((hour - 7.5) ** 2) / 2) + 0.8 * np.exp(-((hour - 19) ** 2) / 6)
    load = habit * np.exp(0.4 * drifting_noise(random, periods, 2 * per_hour))
    clear_sky = np.maximum(0, np.cos((hour - 12.5) * np.pi / 12))
    clouds = np.clip(0.6 + 0.25 * drifting_noise(random, periods, 12 * per_hour), 0.05, 0.9)
    return load.round(3), (clear_sky * clouds).round(3)


def _read_table(path: Path) -> Any:
    return pd.read_csv(path, index_col=0, parse_dates=True)


def wind_site(bench: Bench) -> Any:
    """Column `wind_mw`: a 16 MW wind farm from 2010 to 2012, by the quarter hour."""
    if path := bench.measured("wind_nrel_20182.csv"):
        return _read_table(path)
    index = pd.date_range("2010-01-01", "2013-01-01", freq="15min", inclusive="left")
    speed = 8 + 3.5 * drifting_noise(np.random.default_rng(1), len(index), 60)
    power = 16 * np.clip((speed**3 - 3**3) / (11**3 - 3**3), 0, 1)
    return pd.DataFrame({"wind_mw": power.round(3)}, index)


def home_meter(bench: Bench) -> Any:
    """Columns `GC` (load) and `GG` (solar) in kW, for a year from July 2011, by the half hour."""
    if path := bench.measured("ausgrid_home12.csv"):
        return _read_table(path)
    index = pd.date_range("2011-07-01", "2012-07-01", freq="30min", inclusive="left")
    load, solar = _generated_home(1, len(index), 2)
    return pd.DataFrame({"GC": load, "GG": solar}, index)


@dataclass(frozen=True)
class Fleet:
    """Homes with solar panels and a battery. Series have a row a home and a column an hour."""

    load: Floats
    solar: Floats
    capacity: Floats
    rate: Floats
    start: Floats

    def write_tables(self, folder: Path) -> dict[str, Any]:
        """Writes the series and homes.csv. Returns a model's sections `time` and `data`."""
        homes, hours = self.load.shape
        names = [f"h{home}" for home in range(homes)]
        index = pd.date_range(FLEET_START, periods=hours, freq="h")
        write_table(folder / "load.csv", pd.DataFrame(self.load.T, index, names))
        write_table(folder / "pv.csv", pd.DataFrame(self.solar.T, index, names))
        sizes = {"name": names, "capacity": self.capacity, "rate": self.rate, "start": self.start}
        pd.DataFrame(sizes).to_csv(folder / "homes.csv", index=False)
        return {
            "time": {"start": FLEET_START, "step": "1h", "periods": hours},
            "data": {"load": "load.csv", "pv": "pv.csv"},
        }

    def write(self, folder: Path, **battery: Any) -> Path:
        """Writes the tables and a model that flattens the fleet's demand. Returns the model."""
        battery |= {"type": "storage", "net": "street", "energy_max": "$capacity"}
        battery |= {"energy_init": "$start", "charge_max": "$rate", "discharge_max": "$rate"}
        home = {
            "house": {"type": "fixed_load", "net": "street", "power": "load.$name"},
            "solar": {"type": "fixed_generator", "net": "street", "power": "pv.$name"},
            "battery": battery,
        }
        group = {"type": "group", "for_each": "homes.csv", "ports": ["street"], "devices": home}
        substation = {"type": "feeder", "net": "street", "flatten": 1}
        devices = {"homes": group, "substation": substation}
        return write_model(folder, self.write_tables(folder) | {"devices": devices})


def metered_homes(bench: Bench) -> tuple[Floats, Floats]:
    load, solar = (bench.measured(f"citylearn_{table}.csv") for table in ("load", "pv"))
    if load and solar:
        return _read_table(load).to_numpy().T, _read_table(solar).to_numpy().T
    homes = [_generated_home(seed, 364 * 24, 1) for seed in range(13)]
    return np.array([home[0] for home in homes]), 4 * np.array([home[1] for home in homes])


def fleet(bench: Bench, homes: int, hours: int = 48) -> Fleet:
    """Each home is one of a few metered ones, starting on its own day of the year."""
    load, solar = metered_homes(bench)
    metered, length = load.shape
    home = np.arange(homes)
    day = home // metered * 11
    pick = (home[:, None] % metered, (24 * day[:, None] + np.arange(hours)) % length)
    capacity = (2 + home * 7 % 11 * 0.4).round(1)
    rate = (0.5 + home * 5 % 7 * 0.15).round(2)
    return Fleet(load[pick], solar[pick], capacity, rate, (capacity / 4).round(2))
