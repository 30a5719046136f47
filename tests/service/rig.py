"""Runs the service and a broker, on loopback only."""

import http.client
import json
import os
import select
import shutil
import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

import yaml

from program import NETWATT

PATIENCE_SECONDS = 60
NOON = "2026-06-01T12:00"

# The hour from noon costs 0.1, and the three after it 0.5 each. So by 13:00 the battery should hold
# the 3 kWh that the house takes in those hours, and no more.
HOME = """
name: Test home
units: {power: kW, currency: EUR}
time: {step: 1h, zone: Europe/Berlin}
devices:
  house: {type: fixed_load, net: home, power: 1}
  battery: {type: storage, net: home, energy_max: 10, charge_max: 5, discharge_max: 5}
  grid:
    type: grid_tie
    net: home
    buy_price: {daily: {"00:00": 0.5, "12:00": 0.1, "13:00": 0.5}}
    sell_price: 0
control: {horizon: 4h}
"""


def home(**sections):
    return yaml.safe_load(HOME) | sections


def until(condition, what="the condition", seconds=PATIENCE_SECONDS):
    """Waits until the condition gives something true, and returns that."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(0.02)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def environment(**more):
    """Without proxies, and without any secrets of whoever runs the tests."""
    kept = ("PATH", "ASAN", "UBSAN", "LSAN", "TZDIR")
    return {name: value for name, value in os.environ.items() if name.startswith(kept)} | more


class Mosquitto:
    def __init__(self, folder, port=None, settings="allow_anonymous true"):
        self.port = port or free_port()
        self._configuration = Path(folder) / "mosquitto.conf"
        user = "user root\n" * (os.geteuid() == 0)
        self._configuration.write_text(
            f"{user}listener {self.port} 127.0.0.1\nset_tcp_nodelay true\n{settings}\n"
        )
        self.start()

    def start(self):
        program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
        assert program, "Install mosquitto."
        self._process = subprocess.Popen(
            [program, "-c", self._configuration], stderr=subprocess.DEVNULL
        )
        until(self._listens, "the broker")

    def _listens(self):
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self):
        self._process.kill()
        self._process.wait()


class Service:
    """`netwatt serve` on the folder's model.yaml. Given a time, its clock is held there."""

    def __init__(self, folder, *options, at=None, **variables):
        self._log = Path(folder) / "log.txt"
        clock = ["--at", at, "--clock-from-stdin"] if at else []
        command = [NETWATT, "serve", "model.yaml", "--state", "site.state", *clock]
        with self._log.open("a") as log:
            self.process = subprocess.Popen(
                [*command, "--listen", "127.0.0.1:0", *options],
                cwd=folder,
                env=environment(**variables),
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                bufsize=0,
            )
        self.port = int(self._line().rpartition(":")[2].strip("/"))
        if at:
            self.set_clock(at)

    def _line(self):
        is_ready = select.select([self.process.stdout], [], [], PATIENCE_SECONDS)[0]
        line = is_ready and self.process.stdout.readline()
        assert line, f"the service does not answer:\n{self.log()}"
        return line.decode().strip()

    def log(self):
        return self._log.read_text()

    def set_clock(self, moment, wait=True):
        self.process.stdin.write(f"{moment}\n".encode())
        assert not wait or self._line() == moment

    def request(self, path, body=None, method=None, **headers):
        """The status, and the body as text or as parsed JSON."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if isinstance(body, dict):
            body = json.dumps(body)
        try:
            connection.request(method or ("GET" if body is None else "POST"), path, body, headers)
            response = connection.getresponse()
            text = response.read().decode()
        finally:
            connection.close()
        is_json = text and response.getheader("Content-Type") == "application/json"
        return response.status, json.loads(text) if is_json else text

    def post(self, measurements, **headers):
        return self.request("/api/v1/measurements", measurements, **headers)

    def status(self):
        return self.request("/api/v1/status")[1]

    def power(self, device="battery"):
        return self.status()["set_points"][device]["power"]

    def alarms(self):
        return {alarm["kind"]: alarm["message"] for alarm in self.status()["alarms"]}

    def wait_for(self, health):
        until(lambda: self.status()["health"] == health, f"health {health}")

    def megabytes(self, kind="VmRSS"):
        lines = Path(f"/proc/{self.process.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(kind)) * 1024 / 1e6

    def kill(self):
        self.process.kill()
        self._finish()

    def stop(self):
        if self.process.returncode is None:
            self.process.terminate()
            assert self._finish() == 0, self.log()

    def _finish(self):
        status = self.process.wait(PATIENCE_SECONDS)
        self.process.stdin.close()
        self.process.stdout.close()
        return status


class Rig(unittest.TestCase):
    """Each test has a folder, and all that it starts is stopped."""

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.variables = {}

    def write(self, model):
        text = model if isinstance(model, str) else yaml.safe_dump(model, sort_keys=False)
        (self.folder / "model.yaml").write_text(text, encoding="utf-8")

    def serve(self, model=None, *options, at=NOON, **variables):
        if model is not None:
            self.write(model)
        service = Service(self.folder, *options, at=at, **self.variables | variables)
        self.addCleanup(service.stop)
        return service

    def netwatt(self, *arguments, **variables):
        return subprocess.run(
            [NETWATT, *arguments],
            cwd=self.folder,
            env=environment(**self.variables | variables),
            capture_output=True,
            text=True,
            timeout=5 * PATIENCE_SECONDS,
        )

    def broker(self, **options):
        broker = Mosquitto(self.folder, **options)
        self.addCleanup(broker.stop)
        return broker
