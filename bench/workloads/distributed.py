"""The distributed methods: rounds, a week in closed loop, growth with the fleet, and MPI."""

import json
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

from bench import inputs
from bench.harness import Bench
from bench.report import Figure, Run, duration

ACCURACY = 1e-3
# A name, the method, and the model's `distributed` section.
VARIANTS = (
    ("admm", "admm", "{}"),
    ("cooperative", "cooperative", "{}"),
    ("dual-ascent", "dual-ascent", "{}"),
)
WITHOUT_ANTICIPATION = (
    ("cooperative, anticipation 0", "cooperative", "{anticipation: 0, rounds: 450}"),
    ("the same, 30 clusters", "cooperative", "{anticipation: 0, rounds: 60, clusters: 30}"),
)
MPIRUN = ["mpirun", "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
MPIRUN += ["--mca", "oob_tcp_if_include", "lo", *(["--allow-run-as-root"] * (os.getuid() == 0))]


def choose(method: str, options: str) -> list[str]:
    return ["--method", method, "--set", f"distributed={options}"]


def rounds_to_accuracy(title: str, run: Run, optimum: float) -> Figure:
    details = run.summary["distributed"]
    errors = [abs(cost / optimum - 1) for cost in details["history"]["cost"]]
    reached = next((k + 1 for k, error in enumerate(errors) if error <= ACCURACY), None)
    text = f"{reached} rounds to" if reached else "does not reach"
    text += f" {ACCURACY:g}; ends at {errors[-1]:.1e} after {len(errors)}, {duration(run.seconds)}"
    return Figure(title, text, correct=not details["converged"] or errors[-1] <= ACCURACY)


def convergence(bench: Bench) -> Iterator[Figure]:
    for homes, variants in ((300, VARIANTS + WITHOUT_ANTICIPATION), (10_000, VARIANTS)):
        if not bench.wants(title := f"rounds for {homes} homes"):
            continue
        model = inputs.fleet(bench, homes).write(bench.folder(f"fleet{homes}"))
        optimum = bench.run("solve", model).cost
        for name, method, options in variants:
            run = bench.run("solve", model, *choose(method, options))
            yield rounds_to_accuracy(f"{title}, {name}", run, optimum)


def week(bench: Bench) -> Iterator[Figure]:
    if not bench.wants(title := "a week of 300 homes"):
        return
    model = inputs.fleet(bench, 300, hours=9 * 24).write(bench.folder("week"))
    command = ["--no-yardsticks", "--set", "time.periods=168", "--set", "control.horizon=24h"]
    central = None
    for method, options in (
        ("central", "{}"),
        ("cooperative", "{rounds: 3}"),
        ("admm", "{rounds: 5}"),
        ("decentralized", "{}"),
    ):
        run = bench.run("simulate", model, *command, *choose(method, options))
        metrics = run.summary["metrics"]
        mqd = metrics["substation.mqd"]
        central = central or mqd
        text = f"MQD {mqd:.0f}, {mqd / central:.3f} of central, {duration(run.process_seconds)}"
        yield Figure(f"{title}, {method} {options}", text)
    yield Figure(f"{title}, uncontrolled", f"MQD {metrics['substation.uncontrolled_mqd']:.0f}")


def growth(bench: Bench) -> Iterator[Figure]:
    for homes in (1000, 10_000, 100_000):
        if not bench.wants(title := f"admm on {homes} homes"):
            continue
        model = inputs.fleet(bench, homes).write(bench.folder(f"fleet{homes}"))
        run = bench.run("solve", model, *choose("admm", "{tolerance: 0.001}"))
        each = run.summary["distributed"]["round_seconds"] / homes
        text = f"{each * 1e6:.1f} µs a home and round, {run.megabytes * 1e3 / homes:.1f} kB a home"
        yield Figure(title, f"{text}; {run.text()}")


def on_ranks(bench: Bench, model: Path, ranks: int) -> Figure:
    command = [*MPIRUN, "-n", str(ranks), str(bench.netwatt), "solve", str(model)]
    command += ["--method", "admm", "--threads", "1", "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        return Figure(f"  {ranks} ranks", done.stderr.strip(), correct=False)
    details = json.loads(done.stdout)["distributed"]
    text = f"{duration(details['round_seconds'])} and {details['bytes_per_round']} bytes a round"
    return Figure(f"  {ranks} ranks", text)


def ranks(bench: Bench) -> Iterator[Figure]:
    for homes in (300, 3000):
        if not bench.wants(title := f"MPI with {homes} homes") or not shutil.which("mpirun"):
            continue
        model = inputs.fleet(bench, homes).write(bench.folder(f"fleet{homes}"))
        yield Figure(title, "admm, one thread a rank")
        yield from (on_ranks(bench, model, count) for count in (1, 2))


def run(bench: Bench) -> Iterator[Figure]:
    for part in (convergence, week, growth, ranks):
        yield from part(bench)
