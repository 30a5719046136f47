"""A battery's year in the markets, by the quarter hour, against HiGHS and energypylinear.

Our time is that of the whole process, from files to files. HiGHS is charged only for solving
netwatt's own export, to the same gap. energypylinear needs older libraries than the other peers, so
it runs in the interpreter that the variable ENERGYPYLINEAR_PYTHON names, if there is one.
"""

import os
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pandas as pd

from bench import inputs
from bench.harness import Bench
from bench.peers import Solve, time_peer
from bench.report import Comparison, Figure, duration

YEAR = {"start": "2024-01-01", "end": "2025-01-01", "step": "15min", "zone": "Europe/Berlin"}
PERIODS = 366 * 96
EFFICIENCY = 0.93
BATTERY = {"type": "storage", "net": "site", "energy_max": 100, "charge_max": 50}
BATTERY |= {
    "discharge_max": 50,
    "charge_efficiency": EFFICIENCY,
    "discharge_efficiency": EFFICIENCY,
}
MARKET = {"type": "grid_tie", "net": "site"}
MARKET |= {"buy_price": "prices.day_ahead", "sell_price": "prices.day_ahead"}

# It takes all losses when it charges, so its capacity is what ours can give out.
ENERGYPYLINEAR = """
import sys, time
import energypylinear as epl, pandas as pd
prices = pd.read_csv(sys.argv[1])["day_ahead"].to_numpy()[:int(sys.argv[2])]
efficiency = float(sys.argv[3])
began = time.perf_counter()
battery = epl.Battery(power_mw=50, capacity_mwh=100 * efficiency, efficiency_pct=efficiency**2,
                      electricity_prices=prices, freq_mins=15)
results = battery.optimize(verbose=False).results
bought = results["site-import_power_mwh"] - results["site-export_power_mwh"]
print(time.perf_counter() - began, (bought * prices).sum())
"""


def price_table(bench: Bench) -> Path:
    """Germany's prices of 2024; or generated ones, which are negative on sunny days."""
    if path := bench.measured("germany_2024.csv"):
        return path.resolve()
    random, hour = np.random.default_rng(1), np.arange(PERIODS // 4)
    season = 0.7 - 0.3 * np.cos(2 * np.pi * hour / len(hour))
    sun = season * np.maximum(0, np.cos((hour % 24 - 12.5) * np.pi / 12)) ** 2
    evening = np.exp(-((hour % 24 - 19) ** 2) / 6)
    spot = 85 + 30 * inputs.drifting_noise(random, len(hour), 30) - 90 * sun + 50 * evening
    up, down = random.gamma(3, 4, (2, len(hour) // 4)).repeat(4, axis=1)
    hourly = pd.DataFrame({"day_ahead": spot, "solar": 0.7 * sun, "up": up, "down": down})
    table = hourly.loc[hour.repeat(4)].round(2)
    table.index = pd.date_range("2023-12-31 23:00", periods=PERIODS, freq="15min", tz="UTC")
    path = bench.folder("markets") / "prices.csv"
    table.to_csv(path, index_label="time")
    return path


def year_model(bench: Bench, name: str, prices: Path, **sections: Any) -> Path:
    head = {"units": {"power": "MW"}, "time": YEAR, "data": {"prices": str(prices)}}
    return inputs.write_model(bench.folder("markets"), head | sections, name)


def stacked_model(bench: Bench, prices: Path) -> Path:
    ageing = {
        "cycles_max": {"count": 1.5, "per": "day"},
        "wear": [{"depth": k / 4, "cost": 4 * k - 2} for k in range(1, 5)],
    }
    solar = {"column": "prices.solar", "scale": 60}
    devices = {
        "solar": {"type": "renewable", "net": "site", "available": solar},
        "battery": BATTERY | ageing | {"energy_init": 50, "reserve": {}},
        "market": {**MARKET, "buy_max": 60, "sell_max": 60},
    }
    reserves = {
        way: {"price": f"prices.{way}", "direction": way, "block": "4h", "through": "market"}
        for way in ("up", "down")
    }
    return year_model(bench, "stacked", prices, devices=devices, reserves=reserves)


def prepare_export(mps: Path, gap: float) -> Solve:
    solver = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 1, "mip_rel_gap": gap}.items():
        solver.setOptionValue(option, value)
    solver.readModel(str(mps))

    def solve() -> float | None:
        solver.clearSolver()
        solver.run()
        solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return solver.getObjectiveValue() if solved else None

    return solve


def against_highs(
    bench: Bench, title: str, model: Path, gap: float, target: float
) -> Comparison | Figure:
    """HiGHS is cut off once it has missed the target by a quarter, but never within 3 minutes."""
    ours = bench.run("solve", model, *(["--gap", str(gap)] if gap > 1e-6 else []))
    mps = model.with_suffix(".mps")
    subprocess.run([bench.netwatt, "export", model, "--to", mps], check=True, capture_output=True)
    limit = max(180, 1.25 * target * ours.process_seconds)
    peer = time_peer("HiGHS", partial(prepare_export, mps, gap), limit)
    if not peer.failure.startswith("cut off"):
        return Comparison(title, ours, None, [peer], target, tolerance=gap, whole_process=True)
    return Figure(
        title,
        f"{duration(ours.process_seconds)} for cost {ours.cost:.9g}; HiGHS was {peer.failure}, so "
        f"over {limit / ours.process_seconds:.3g} times as fast; target {target:g}",
    )


def energypylinear(prices: Path) -> Figure:
    title, python = "  the same in energypylinear", os.environ.get("ENERGYPYLINEAR_PYTHON")
    if python is None:
        return Figure(title, "not run; set ENERGYPYLINEAR_PYTHON")
    command = [python, "-c", ENERGYPYLINEAR, str(prices), str(PERIODS), str(EFFICIENCY)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        return Figure(title, "failed: " + done.stderr.strip().rpartition("\n")[2])
    seconds, cost = map(float, done.stdout.split()[-2:])
    return Figure(title, f"{duration(seconds)} for cost {cost:.9g}")


def run(bench: Bench) -> Iterator[Comparison | Figure]:
    prices = price_table(bench)
    if bench.wants(title := "a year of day-ahead trading, proven optimal"):
        model = year_model(bench, "trading", prices, devices={"battery": BATTERY, "market": MARKET})
        yield against_highs(bench, title, model, gap=1e-6, target=300)
        yield energypylinear(prices)
    if bench.wants(title := "a year with solar, wear, a cycle limit and reserve, within 0.1%"):
        yield against_highs(bench, title, stacked_model(bench, prices), gap=1e-3, target=20)
