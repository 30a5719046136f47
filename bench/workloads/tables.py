"""Reading a table of a million rows, and how time and memory grow with the input."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from bench import inputs
from bench.harness import Bench, repeated
from bench.report import Comparison, Figure, PeerRun, duration

COLUMNS = ["house", "pump", "car"]
ROWS_PER_PERIOD = 1000
SUPPLY = {"supply": {"type": "generator", "net": "bus", "cost_linear": 1}}


def load(power: object) -> dict[str, object]:
    return {"type": "fixed_load", "net": "bus", "power": power}


def long_table(folder: Path, rows: int) -> Path:
    """Rows of one minute. The periods are long, so that reading takes nearly all the time."""
    stamps = pd.date_range("2024-01-01", periods=rows, freq="min", name="time")
    power = np.random.default_rng(1).uniform(0, 5, (rows, len(COLUMNS))).round(3)
    pd.DataFrame(power, stamps, COLUMNS).to_csv(folder / "meter.csv")
    devices = SUPPLY | {name: load(f"meter.{name}") for name in COLUMNS}
    model = {"time": {"step": f"{ROWS_PER_PERIOD}min"}, "data": {"meter": "meter.csv"}}
    return inputs.write_model(folder, model | {"devices": devices})


def wide_table(folder: Path, homes: int) -> Path:
    """A group with a copy, and a column of 48 rows, for each home."""
    names = [f"h{i}" for i in range(homes)]
    stamps = pd.date_range("2024-01-01", periods=48, freq="h")
    power = np.random.default_rng(1).uniform(0, 5, (48, homes)).round(3)
    inputs.write_table(folder / "meter.csv", pd.DataFrame(power, stamps, names))
    (folder / "homes.csv").write_text("\n".join(["name", *names]))
    group = {"type": "group", "for_each": "homes.csv", "ports": ["bus"]}
    devices = SUPPLY | {"homes": group | {"devices": {"load": load("meter.$name")}}}
    return inputs.write_model(folder, {"data": {"meter": "meter.csv"}, "devices": devices})


def long_model_file(folder: Path, count: int) -> Path:
    devices = SUPPLY | {f"load{i}": load(1) for i in range(count)}
    return inputs.write_model(folder, {"devices": devices})


def many_periods(folder: Path, periods: int) -> Path:
    devices = SUPPLY | {"load": load({"daily": {"00:00": 1, "12:00": 2}})}
    return inputs.write_model(folder, {"time": {"periods": periods}, "devices": devices})


def many_scenarios(folder: Path, count: int) -> Path:
    names = [f"s{i}" for i in range(count)]
    demand = {"scenarios": {name: 1 + i / count for i, name in enumerate(names)}}
    scenarios = {"probabilities": dict.fromkeys(names, 1 / count), "shared_periods": 0}
    model = {"time": {"periods": 48}, "scenarios": scenarios}
    return inputs.write_model(folder, model | {"devices": SUPPLY | {"load": load(demand)}})


def read_with_pandas(path: Path) -> PeerRun:
    began = time.perf_counter()
    table = pd.read_csv(path, parse_dates=["time"], index_col="time")
    seconds = time.perf_counter() - began
    return PeerRun("pandas.read_csv", seconds, float(table.to_numpy().sum()) / 60)


def growth(bench: Bench, title: str, write: Callable[[Path, int], Path], size: int) -> Figure:
    small, large = (bench.run("solve", write(bench.folder("growth"), n)) for n in (size, 10 * size))
    return Figure(
        title,
        f"{size:,} take {duration(small.process_seconds)} and {small.megabytes:.0f} MB; "
        f"ten times as many take {large.process_seconds / small.process_seconds:.1f} times "
        f"the time and {large.megabytes / small.megabytes:.1f} times the memory",
    )


def run(bench: Bench) -> Iterator[Comparison | Figure]:
    if bench.wants(title := "a table of 1,000,000 rows"):
        model = long_table(bench.folder("long_table"), 1_000_000)
        reads = repeated(lambda: read_with_pandas(model.parent / "meter.csv"))
        peer = min(reads, key=lambda each: each.seconds)
        yield Comparison(title, bench.run("solve", model), None, [peer], 1, whole_process=True)
    for what, write, size in (
        ("rows", long_table, 100_000),
        ("columns and group copies", wide_table, 10_000),
        ("devices in the model file", long_model_file, 10_000),
        ("periods", many_periods, 35_040),
        ("scenarios", many_scenarios, 500),
    ):
        if bench.wants(title := f"growth with {what}"):
            yield growth(bench, title, write, size)
