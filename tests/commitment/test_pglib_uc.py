"""Every command on generated instances of PGLib-UC, whose plans must keep the published rules."""

import copy
import json
import math
import random
import tempfile
import unittest
from pathlib import Path

from pglib_rules import check

from program import netwatt


def thermal_unit(dice):
    most = dice.randint(40, 200)
    least = round(most * dice.uniform(0.2, 0.5))
    is_on, down = dice.randint(0, 1), dice.randint(1, 3)
    slope, middle = dice.uniform(15, 45), (least + most) / 2
    start = dice.uniform(50, 600)
    return {
        "must_run": int(is_on and dice.random() < 0.15),
        "power_output_minimum": least,
        "power_output_maximum": most,
        "ramp_up_limit": round(most * dice.uniform(0.15, 0.7)),
        "ramp_down_limit": round(most * dice.uniform(0.15, 0.7)),
        "ramp_startup_limit": dice.choice([least, middle, most]),
        "ramp_shutdown_limit": dice.choice([least, middle, most]),
        "time_up_minimum": dice.randint(1, 4),
        "time_down_minimum": down,
        "power_output_t0": least * is_on,
        "unit_on_t0": is_on,
        "time_up_t0": 2 * is_on,
        "time_down_t0": (1 - is_on) * dice.randint(2, 5),
        "startup": [{"lag": down + 2 * k, "cost": start * (1 + k)} for k in range(3)],
        "piecewise_production": [
            {"mw": least, "cost": 200 + slope * least},
            {"mw": middle, "cost": 200 + slope * middle},
            {"mw": most, "cost": 200 + slope * (most + 0.3 * (most - middle))},
        ],
    }


def instance_of(seed, count, hours):
    dice = random.Random(seed)
    units = {f"{k}_UNIT": thermal_unit(dice) for k in range(count)}
    capacity = sum(unit["power_output_maximum"] for unit in units.values())
    demand = [round(capacity * (0.5 - 0.2 * math.cos(t / 1.5)), 1) for t in range(hours)]
    wind = [round(capacity * dice.uniform(0.05, 0.15), 1) for _ in range(hours)]
    return {
        "time_periods": hours,
        "demand": demand,
        "reserves": [round(0.08 * power, 1) for power in demand],
        "thermal_generators": units,
        "renewable_generators": {
            "wind": {"power_output_minimum": [0] * hours, "power_output_maximum": wind},
            "river": {"power_output_minimum": [2] * hours, "power_output_maximum": [5] * hours},
        },
    }


class PglibUc(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_on(self, instance, command, *options):
        (self.folder / "day.json").write_text(json.dumps(instance, indent=1))
        return netwatt(command, "day.json", *options, cwd=self.folder)

    def checked_plan(self, instance, command, *options):
        done = self.run_on(instance, command, "--json", *options)
        self.assertEqual(done.returncode, 0, done.stderr)
        result = json.loads(done.stdout)
        cost, faults = check(instance, result)
        self.assertEqual(faults, [])
        self.assertAlmostEqual(result["cost"], cost, delta=1e-6 * cost)
        return result

    def test_plans_keep_the_rules_and_cost_what_they_say(self):
        for seed, count, hours in [(1, 6, 10), (2, 6, 10), (3, 24, 24)]:
            with self.subTest(seed):
                result = self.checked_plan(instance_of(seed, count, hours), "solve", "--gap", "1%")
                self.assertLessEqual(result["solver"].get("gap", 0), 0.01)

    def test_the_check_finds_a_broken_rule(self):
        instance = instance_of(1, 6, 10)
        result = self.checked_plan(instance, "solve", "--gap", "1%")
        for key, rule in [("ramp_up_limit", "ramp up"), ("ramp_startup_limit", "start-up limit")]:
            stricter = copy.deepcopy(instance)
            for unit in stricter["thermal_generators"].values():
                unit[key] = 1
            self.assertIn(rule, " ".join(check(stricter, result)[1]))

    def test_a_closed_loop_carries_every_rule_from_plan_to_plan(self):
        instance = instance_of(2, 6, 8)
        whole = self.checked_plan(instance, "solve")
        loop = self.checked_plan(instance, "simulate", "--set", "control.horizon=end")
        self.assertAlmostEqual(loop["cost"], whole["cost"], delta=1e-5 * whole["cost"])

    def test_an_imported_model_has_the_same_optimum(self):
        instance = instance_of(1, 6, 6)
        whole = self.checked_plan(instance, "solve")
        self.assertEqual(self.run_on(instance, "check").returncode, 0)
        self.assertEqual(self.run_on(instance, "export", "--to", "day.mps").returncode, 0)
        self.assertEqual(self.run_on(instance, "import", "--to", "day").returncode, 0)
        again = json.loads(netwatt("solve", "day/model.yaml", "--json", cwd=self.folder).stdout)
        self.assertAlmostEqual(again["cost"], whole["cost"], delta=1e-6 * whole["cost"])

    def test_mistakes_are_named_with_their_line(self):
        for key, value, words in [
            ("ramp_up_limit", -1, "ramp_up_limit"),
            ("ramp_up_limt", 5, "Did you mean"),
            ("unit_on_t0", 2, "unit_on_t0"),
            ("piecewise_production", [{"mw": 1, "cost": 1}], "must run from the minimum"),
            ("startup", [{"lag": 1, "cost": 9}, {"lag": 2, "cost": 3}], "at least as dear"),
        ]:
            with self.subTest(key):
                instance = instance_of(1, 2, 3)
                instance["thermal_generators"]["1_UNIT"][key] = value
                done = self.run_on(instance, "check")
                self.assertEqual(done.returncode, 2)
                self.assertRegex(done.stderr, r"day\.json:\d+.*'1_UNIT'")
                self.assertIn(words, done.stderr)
        for periods, words in [(4, "demand has 3 values"), (10**9, "at most")]:
            done = self.run_on(instance_of(1, 2, 3) | {"time_periods": periods}, "check")
            self.assertEqual(done.returncode, 2)
            self.assertIn(words, done.stderr)


if __name__ == "__main__":
    unittest.main()
