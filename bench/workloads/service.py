"""The service: its memory, and the time from a changed input to a published set-point.

A home plans 24 hours by the quarter hour, with automatic forecasts on eight weeks of history. Each
input goes through a real mosquitto on loopback, and the set-point comes back through it.
"""

import math
import random
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from statistics import median

from bench.harness import Bench, BenchError
from bench.report import Figure

CHANGES = 40
MODEL = """
units: {power: kW, currency: EUR}
time: {step: 15min, zone: Europe/Berlin}
data: {meter: meter.csv}
devices:
  house: {type: fixed_load, net: home, power: meter.load}
  solar: {type: renewable, net: home, available: meter.pv}
  battery: {type: storage, net: home, energy_max: 10, charge_max: 5, discharge_max: 5,
            charge_efficiency: 0.95, discharge_efficiency: 0.95}
  grid:
    type: grid_tie
    net: home
    buy_price: {daily: {"00:00": 0.18, "06:00": 0.29, "17:00": 0.42, "21:00": 0.29}}
    sell_price: 0.08
forecasts: {meter.*: {method: METHOD}}
control: {horizon: 24h}
service:
  mqtt: {host: 127.0.0.1, port: PORT}
  sources:
    meter.load: {topic: load, unit: W}
    meter.pv: {topic: pv, unit: W}
    battery.energy: {topic: charge, unit: "%"}
"""
NOW = datetime(2026, 6, 1, 15, 1, tzinfo=UTC)


def write_history(file: Path) -> None:
    draw, rows = random.Random(1), ["time,load,pv"]
    for quarter in range(-56 * 96, 0):
        moment = datetime.fromtimestamp(NOW.timestamp() - 60 + 900 * quarter, UTC)
        load = 0.3 + draw.random() + (17 <= moment.hour < 21)
        sun = max(0, math.sin(math.pi * (moment.hour - 5) / 12)) * (1 + 3 * draw.random())
        rows.append(f"{moment.isoformat()},{load:.3f},{sun:.3f}")
    file.write_text("\n".join(rows))


def megabytes(pid: int, kind: str) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(kind)) * 1024 / 1e6


def cpu_seconds(pid: int) -> float:
    tasks = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9


def measure(bench: Bench, method: str, stack: ExitStack) -> Iterator[Figure]:
    folder = bench.folder(f"service_{method}")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    write_history(folder / "meter.csv")
    (folder / "model.yaml").write_text(MODEL.replace("PORT", port).replace("METHOD", method))
    (folder / "broker.conf").write_text(
        f"listener {port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
    )

    def start(*command: str | Path) -> subprocess.Popen[str]:
        pipes = subprocess.PIPE
        process = subprocess.Popen(
            command, cwd=folder, stdin=pipes, stdout=pipes, stderr=subprocess.DEVNULL, text=True
        )
        stack.enter_context(process)
        stack.callback(process.terminate)
        return process

    start("/usr/sbin/mosquitto", "-c", "broker.conf")
    time.sleep(1)
    client = ["-h", "127.0.0.1", "-p", port, "--nodelay", "-t"]
    for topic, value in (("load", "500"), ("pv", "900"), ("charge", "50")):
        subprocess.run(["mosquitto_pub", *client, topic, "-r", "-m", value], check=True)
    listener = start("mosquitto_sub", *client, "netwatt/set_point/battery", "-W", "300", "-F", "%U")
    serve = ["serve", "model.yaml", "--state", "site.state", "--listen", "127.0.0.1:0"]
    service = start(bench.netwatt, *serve, "--at", NOW.isoformat())

    def next_set_point(after: float) -> float:
        assert listener.stdout
        for line in listener.stdout:
            if float(line) > after:
                return float(line)
        raise BenchError("the service published no set-point")

    next_set_point(0)
    time.sleep(8)  # At first the service often repeats its messages, which would pass for answers.
    inputs: dict[str, Callable[[int], int]] = {
        "charge": lambda turn: 20 + 50 * (turn % 2) + turn % 7,
        "load": lambda turn: 2500 - 2000 * (turn % 2) + turn,
    }
    for topic, value_at in inputs.items():
        sender = start("mosquitto_pub", *client, topic, "-l")
        assert sender.stdin
        time.sleep(0.5)
        waits, cpu = [], cpu_seconds(service.pid)
        for turn in range(CHANGES):
            began = time.time()
            print(value_at(turn), file=sender.stdin, flush=True)
            waits.append(1000 * (next_set_point(began) - began))
            time.sleep(0.02)
        cpu = 1000 * (cpu_seconds(service.pid) - cpu) / CHANGES
        yield Figure(
            f"{method}, from a changed {topic} to the set-point",
            f"median {median(waits):.1f} ms, longest {max(waits):.1f} ms, CPU {cpu:.1f} ms",
        )
    resident, peak = (megabytes(service.pid, kind) for kind in ("VmRSS", "VmHWM"))
    yield Figure(f"{method}, resident memory", f"{resident:.1f} MB, at most {peak:.1f} MB")


def run(bench: Bench) -> Iterator[Figure]:
    for method in filter(bench.wants, ("auto", "daily_mean")):
        with ExitStack() as stack:
            yield from measure(bench, method, stack)
