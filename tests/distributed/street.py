"""Runs netwatt on the bundled street, or on a model of the test's own."""

import json
import shutil
import tempfile
import unittest
from pathlib import Path

from program import netwatt

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
BATTERY = "devices.homes.devices.battery"
FEEDER = "devices.substation"


def settings(changes):
    pairs = {"time.periods": 24, **changes}.items()
    return [word for path, value in pairs for word in ("--set", f"{path}={json.dumps(value)}")]


def feeder(**parameters):
    return {FEEDER: {"type": "feeder", "net": "street", **parameters}}


class StreetTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(EXAMPLES / "street", self.folder, dirs_exist_ok=True)

    def arguments(self, command, method, changes, more=()):
        options = ["--method", method, "--json", "--threads", "1", *settings(changes or {})]
        return [command, "model.yaml", *options, *more]

    def attempt(self, method, changes=None, *more, command="solve"):
        return netwatt(*self.arguments(command, method, changes, more), cwd=self.folder)

    def parsed(self, done):
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def solve(self, method, changes=None, *more):
        return self.parsed(self.attempt(method, changes, *more))

    def simulate(self, method, changes=None, *more):
        return self.parsed(
            self.attempt(method, changes, "--no-yardsticks", *more, command="simulate")
        )

    def assert_near(self, found, expected, tolerance):
        self.assertAlmostEqual(found, expected, delta=tolerance * max(1, abs(expected)))

    def assert_all_near(self, found, expected, tolerance):
        size = max(1, *map(abs, expected))
        for one, other in zip(found, expected, strict=True):
            self.assertAlmostEqual(one, other, delta=tolerance * size)

    def assert_balances(self, result):
        for powers in zip(*result["power"].values(), strict=True):
            self.assertAlmostEqual(sum(powers), 0, delta=1e-6)
