"""The bill that closed-loop control reaches, between the self-consumption rule and hindsight."""

import json
import re
import resource
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from bench import inputs
from bench.harness import Bench, BenchError
from bench.problem import Floats
from bench.report import Figure, duration
from bench.workloads.site import WIND_FARM, site_model

FIRST_HOUR = "2016-08-01"
SCORED_FROM = "2017-02-01"
HOURS = 12 * 7 * 24
CAPACITY, RATE, EFFICIENCY, FEED_IN = 10.0, 5.0, 0.95, 0.05
TIME_OF_USE = np.repeat([0.18, 0.29, 0.42, 0.29], [6, 11, 4, 3])
CAR = {"type": "deferrable_load", "energy": 8, "power_max": 7, "start": "18:00", "end": "07:00"}
HEAT_PUMP = {
    "type": "thermal_load",
    "power_max": 3,
    "cop": 3.5,
    "conductance": 0.15,
    "heat_capacity": 8,
    "ambient": {"daily": {"00:00": 5, "09:00": 12, "19:00": 8}},
    "temperature_init": 20,
    "temperature_min": 20,
    "temperature_max": 22,
}


@dataclass(frozen=True)
class Variant:
    title: str
    sections: dict[str, Any]
    homes: slice
    more_devices: bool = False
    has_history: bool = True


@dataclass(frozen=True)
class Bill:
    cost: float
    rule: float
    hindsight: float
    seconds: float  # of the processor, for the whole process

    def text(self) -> str:
        closed = (self.rule - self.cost) / (self.rule - self.hindsight)
        return (
            f"cost {self.cost:.6g}, rule {self.rule:.6g}, hindsight {self.hindsight:.6g}; "
            f"score {closed:.2f}"
        )


def simulated(bench: Bench, model: Path) -> Bill:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command: list[str | Path] = [bench.netwatt, "simulate", model, "--json", "--threads", "1"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode != 0:
        raise BenchError(f"netwatt simulate {model}: {done.stderr.strip()}")
    result = json.loads(done.stdout)
    yardsticks = result["yardsticks"]
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return Bill(
        result["cost"], yardsticks["self_consumption"], yardsticks["hindsight"]["cost"], seconds
    )


def cost_by_rule(surplus: Floats, price: Floats) -> float:
    """The rule once more, as a plain loop, which checks netwatt's yardstick."""
    energy, cost = 0.0, 0.0
    for spare, buy in zip(surplus.tolist(), price.tolist(), strict=True):
        power = min(spare, RATE, (CAPACITY - energy) / EFFICIENCY)
        power = max(power, -RATE, -energy * EFFICIENCY)
        energy += power * EFFICIENCY if power > 0 else power / EFFICIENCY
        cost -= (spare - power) * (FEED_IN if spare > power else buy)
    return cost


def dynamic_prices(bench: Bench) -> Floats:
    """Day-ahead prices plus fees, for the scored hours."""
    if path := bench.measured("exports/entsoe_dayahead_AT_2022_resaved.csv"):
        spot = np.array(re.findall(r'""(-?\d+\.\d+)""', path.read_text())[:HOURS], float)
        return np.asarray(0.1 + spot / 1000)
    drift = inputs.drifting_noise(np.random.default_rng(3), HOURS, 12)
    return np.asarray((0.1 + 0.6 * np.resize(TIME_OF_USE, HOURS) * np.exp(0.25 * drift)).round(4))


def solar_service(solar: Floats, seed: int) -> Floats:
    """A made-up weather service: the truth, with each day's total off by 15% of a usual day."""
    days = solar.reshape(-1, 24)
    usual = pd.DataFrame(days).rolling(15, center=True, min_periods=1).mean().to_numpy()
    totals = days.sum(axis=1, keepdims=True)
    misses = 0.15 * np.random.default_rng(seed).standard_normal((len(days), 1))
    shapes = usual / np.maximum(usual.sum(axis=1, keepdims=True), 1e-9)
    return np.asarray(np.maximum(0, shapes * totals + misses * usual).round(3).ravel())


def home_model(bench: Bench, variant: Variant, meter: Any, price: Floats) -> Path:
    folder = bench.folder("quality_home")
    inputs.write_table(folder / "meter.csv", meter if variant.has_history else meter[SCORED_FROM:])
    battery = {"energy_max": CAPACITY, "charge_max": RATE, "discharge_max": RATE}
    losses = {"charge_efficiency": EFFICIENCY, "discharge_efficiency": EFFICIENCY}
    devices: dict[str, dict[str, Any]] = {
        "house": {"type": "fixed_load", "power": "meter.load"},
        "solar": {"type": "renewable", "available": "meter.pv"},
        "battery": {"type": "storage", **battery, **losses},
        "grid": {"type": "grid_tie", "buy_price": price.tolist(), "sell_price": FEED_IN},
    }
    if variant.more_devices:
        devices |= {"car": CAR, "heat_pump": HEAT_PUMP}
    model = {
        "time": {"start": SCORED_FROM, "step": "1h", "periods": HOURS},
        "data": {"meter": "meter.csv"},
        "devices": {name: {**device, "net": "home"} for name, device in devices.items()},
        "forecasts": {"meter.*": {"method": "auto"}},
    }
    return inputs.write_model(folder, model | variant.sections)


def score_homes(bench: Bench, variant: Variant) -> Iterator[Figure]:
    loads, solars = inputs.metered_homes(bench)
    index = pd.date_range(FIRST_HOUR, periods=loads.shape[1], freq="h")
    tariffs = {"time of use": np.resize(TIME_OF_USE, HOURS), "dynamic": dynamic_prices(bench)}
    bills: dict[str, list[Bill]] = {name: [] for name in tariffs}
    is_rule_right = True
    for home in range(len(loads))[variant.homes]:
        service = solar_service(solars[home], home)
        meter = pd.DataFrame({"load": loads[home], "pv": solars[home], "service": service}, index)
        surplus = (meter["pv"] - meter["load"])[SCORED_FROM:].to_numpy()[:HOURS]
        for name, price in tariffs.items():
            bill = simulated(bench, home_model(bench, variant, meter, price))
            bills[name].append(bill)
            if not variant.more_devices:
                is_rule_right &= abs(bill.rule - cost_by_rule(surplus, price)) < 1e-3

    every = [bill for of_tariff in bills.values() for bill in of_tariff]
    yield Figure(variant.title, f"{len(every)} runs; {total(every).text()}", is_rule_right)
    for name, of_tariff in bills.items():
        yield Figure(f"  {name}", total(of_tariff).text())
    losses = sum(bill.cost > bill.rule for bill in every)
    worst = max((bill.cost - bill.rule) / abs(bill.rule) for bill in every)
    yield Figure("  against the rule", f"{losses} lose; the worst costs {worst:+.1%}")
    yield Figure("  the longest run", f"{duration(max(b.seconds for b in every))}; target 10 s")


def total(bills: list[Bill]) -> Bill:
    return Bill(*np.sum([[b.cost, b.rule, b.hindsight, b.seconds] for b in bills], axis=0))


def solar_home_bench(bench: Bench, title: str) -> Figure:
    """Haessig's solar home control bench, whose results are published as costs a day."""
    folder, days = bench.folder("quality_solar_home"), 30
    inputs.write_table(folder / "meter.csv", inputs.home_meter(bench))
    prices = {"daily": {"00:00": 0.1, "06:00": 0.2}}
    devices: dict[str, dict[str, Any]] = {
        "house": {"type": "fixed_load", "power": "meter.GC"},
        "solar": {"type": "renewable", "available": {"column": "meter.GG", "scale": 4 / 1.04}},
        "battery": {"type": "storage", "energy_max": 8, "energy_init": 4},
        "grid": {"type": "grid_tie", "buy_max": 3, "sell_max": 0, "buy_price": prices},
    }
    model = {
        "time": {"start": "2011-11-29", "step": "30min", "periods": 48 * days},
        "data": {"meter": "meter.csv"},
        "devices": {name: {**device, "net": "home"} for name, device in devices.items()},
        "forecasts": {"meter.*": {"method": "auto"}},
    }
    bill = simulated(bench, inputs.write_model(folder, model))
    daily = Bill(bill.cost / days, bill.rule / days, bill.hindsight / days, bill.seconds)
    return Figure(title, daily.text())


def wind_month(bench: Bench, title: str) -> Figure:
    folder = bench.folder("quality_wind")
    inputs.write_table(folder / "site.csv", inputs.wind_site(bench).loc[:"2012-02"])
    sections = {
        "time": {"start": "2012-01-01 00:00", "periods": 2976},
        "forecasts": {"site.wind_mw": {"method": "auto", "min": 0, "max": 16}},
    }
    bill = simulated(bench, inputs.write_model(folder, site_model(WIND_FARM) | sections))
    return Figure(title, f"{bill.text()}; {duration(bill.seconds)}")


def run(bench: Bench) -> Iterator[Figure]:
    every, first = slice(None), slice(1)
    with_service = {"meter.load": {}, "meter.pv": {"column": "meter.service"}}
    by_means = {"forecasts": {"meter.*": "daily_mean"}, "control": {"horizon": "24h"}}
    variants = [
        Variant("all homes", {}, every),
        Variant("all homes by daily_mean", by_means, every),
        Variant("the first home as it is", {}, first),
        Variant("the first home, a plan every 2 h", {"control": {"execute": "2h"}}, first),
        Variant("the first home without history", {}, first, has_history=False),
        Variant("the first home with a solar service", {"forecasts": with_service}, first),
        Variant("the first home with a car and a heat pump", {}, first, more_devices=True),
    ]
    for variant in variants:
        if bench.wants(variant.title):
            yield from score_homes(bench, variant)
    if bench.wants(title := "solar home bench, a day"):
        yield solar_home_bench(bench, title)
    if bench.wants(title := "wind month"):
        yield wind_month(bench, title)
