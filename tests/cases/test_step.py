"""The live step and its state file, and the other commands of closed-loop control."""

import json
import subprocess
import tempfile
import time
import unittest
from datetime import UTC, datetime, timedelta
from pathlib import Path

from program import NETWATT, netwatt

MODEL = """\
time: {start: 2026-06-01 00:00, step: 1h, zone: UTC}
data: {meter: meter.csv, market: market.csv}
devices:
  house: {type: fixed_load, net: home, power: meter.load}
  battery: {type: storage, net: home, energy_max: 4, charge_max: 1, discharge_max: 1}
  grid: {type: grid_tie, net: home, buy_price: market.price, sell_max: 0}
forecasts: {meter.load: {method: persistence}}
control: {horizon: 4h}
"""
START = datetime(2026, 6, 1)


class Step(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.state = self.folder / "state.json"
        (self.folder / "model.yaml").write_text(MODEL)
        self.write("meter", "load", [2] * 8)
        self.write("market", "price", [1, 2, 8, 9] * 3)

    def write(self, table, column, values, start=START):
        rows = [f"{start + timedelta(hours=t):%Y-%m-%d %H:%M},{v}" for t, v in enumerate(values)]
        (self.folder / f"{table}.csv").write_text("\n".join([f"time,{column}", *rows]) + "\n")

    def run_program(self, *arguments, status=0):
        done = netwatt(*arguments, cwd=self.folder)
        self.assertEqual(done.returncode, status, done.stderr)
        return json.loads(done.stdout) if status == 0 else done.stderr

    def step(self, hour, *more, status=0):
        at = [] if hour is None else ["--at", f"{START + timedelta(hours=hour):%Y-%m-%dT%H:%M}"]
        arguments = ["step", "model.yaml", "--state", self.state, *at, *more]
        return self.run_program(*arguments, status=status)

    def test_prints_the_set_points_and_the_plan(self):
        first = self.step(0.5)
        self.assertEqual(first["at"], "2026-06-01T00:00:00+00:00")
        self.assertEqual(first["set_points"], {"house": 2, "battery": 1, "grid": -3})
        self.assertEqual(first["power"]["battery"], [1, 1, -1, -1])
        self.assertEqual(self.step(1)["next_state"], {"battery.energy": 2})

    def test_what_a_day_has_used_is_kept_until_midnight(self):
        (self.folder / "model.yaml").write_text(
            "time: {start: 2026-06-01 00:00, step: 6h, zone: UTC}\n"
            "devices:\n"
            "  house: {type: fixed_load, net: home, power: 1}\n"
            "  cheap: {type: generator, net: home, cost_linear: 1}\n"
            "  dear: {type: generator, net: home, cost_linear: 3}\n"
            "limits: {fuel: {produced: {cheap: 1}, max: 12, per: day}}\n"
            "control: {horizon: 6h}\n"
        )
        # The site has no end, so each plan gets its share of what is left of the day.
        used = [self.step(hour)["next_state"]["limits.fuel.used"] for hour in range(0, 36, 6)]
        self.assertEqual(used, [3, 6, 9, 12, 3, 6])

    def test_a_second_call_for_one_period_does_not_advance(self):
        self.step(0)
        self.step(1)
        before = self.state.read_text()
        self.assertTrue(self.step(1.25)["repeated"])
        self.step(2, "--dry-run")
        self.assertEqual(self.state.read_text(), before)

    def test_a_measured_state_overrides_the_remembered_one(self):
        self.step(0)
        self.assertEqual(
            self.step(1, "--measured", "battery.energy=0.5")["next_state"], {"battery.energy": 1.5}
        )
        self.assertIn("'battery.energy'", self.step(2, "--measured", "battery.enrgy=1", status=2))

    def test_a_charge_in_per_cent_is_refused_and_not_remembered(self):
        self.step(0)
        before = self.state.read_text()
        self.assertIn("per cent", self.step(1, "--measured", "battery.energy=80", status=2))
        self.assertEqual(self.state.read_text(), before)
        self.assertIn("above", self.step(1, "--measured", "battery.energy=4.5")["warnings"][0])

    def test_stores_rest_through_missed_periods_and_windows_still_close(self):
        pump = '{type: deferrable_load, net: home, energy: 1, start: "00:00", end: "02:00"}'
        with_pump = ["--set", f"devices.pump={pump}"]
        self.write("meter", "load", [2] * 26)
        self.write("market", "price", [1, 2, 8, 9] * 8)
        self.assertEqual(self.step(0, *with_pump)["set_points"]["pump"], 1)
        late = self.step(25, *with_pump)
        self.assertEqual(late["missed_periods"], 24)
        self.assertIn("24 periods were missed", late["warnings"][0])
        self.assertEqual(late["next_state"]["battery.energy"], 2)
        self.assertEqual(late["set_points"]["pump"], 1)

    def test_a_dry_run_creates_nothing(self):
        self.state = self.folder / "new/state.json"
        before = sorted(self.folder.rglob("*"))
        self.assertEqual(self.step(0, "--dry-run")["set_points"]["battery"], 1)
        self.assertEqual(sorted(self.folder.rglob("*")), before)

    def test_devices_can_be_removed_and_added(self):
        self.step(0)
        without = self.step(1, "--set", "devices.battery=null")
        self.assertIn("'battery.energy' any more", without["warnings"][0])
        self.assertEqual(without["set_points"], {"house": 2, "grid": -2})
        self.assertEqual(self.step(2)["set_points"]["battery"], 1)  # It starts empty again.

    def test_from_now_plans_what_remains_of_the_period(self):
        # The dear hours can use 2 kWh, and 0.2 kWh in a quarter of an hour is 0.8 kW.
        self.write("market", "price", [3, 1, 8, 9, 1, 1, 1, 1])
        late = self.step(1.75, "--measured", "battery.energy=1.8", "--from-now")
        self.assertEqual(late["at"], "2026-06-01T01:45:00+00:00")
        self.assertEqual((late["set_points"]["battery"], late["warnings"]), (0.8, []))
        self.assertEqual(late["next_state"], {"battery.energy": 2})
        self.assertAlmostEqual(late["cost"], 2.8 / 4 + 8 + 9 + 2)
        self.assertIn("already at", self.step(1.5, "--from-now", status=2))
        whole = self.step(1.75, "--measured", "battery.energy=1.8")
        self.assertEqual(whole["set_points"]["battery"], 0.2)
        self.assertIn("--from-now", whole["warnings"][0])
        self.assertEqual(self.step(2.1, "--measured", "battery.energy=2")["warnings"], [])

    def test_the_start_that_a_plan_announces_holds(self):
        self.write("market", "price", [2, 2, 1, 1, 1, 1, 1, 1, 1, 1])
        washer = ["--set", 'devices.it={type: appliance, net: home, cycles: [3], end: "04:00"}']
        for hour, plan in enumerate([[0, 0, 3, 0], [0, 3, 0, 0], [3, 0, 0, 0]]):
            self.assertEqual(self.step(hour, *washer)["power"]["it"], plan)

    def with_device(self, entry):
        return ["--set", f"devices.it={{net: home, {entry}}}", "--from-now"]

    def test_from_now_moves_states_on_by_the_last_set_points(self):
        pump = self.with_device('type: deferrable_load, energy: 3, power_max: 2, end: "04:00"')
        for hour in [0, 0.25, 0.25, 0.9]:
            now = self.step(hour, *pump)
            self.assertEqual(now["next_state"], {"battery.energy": 1, "it.delivered": 2})
        # The next period's first call is late, so the last 1 kWh has half an hour left.
        late = self.step(1.5, *pump)
        self.assertEqual(late["set_points"]["it"], 2)
        self.assertEqual(late["next_state"], {"battery.energy": 1.5, "it.delivered": 3})
        self.assertIn("rested", late["warnings"][0])

    def test_from_now_lets_a_cycle_finish_and_starts_none_late(self):
        washer = self.with_device('type: appliance, cycles: [3, 1], start: "00:00", end: "04:00"')
        powers = [self.step(hour, *washer)["set_points"]["it"] for hour in [0.05, 0.5, 0.75]]
        self.assertEqual(powers, [3, 3, 3])
        self.assertEqual(self.step(0.8, *washer)["next_state"]["it.cycles_done"], 1)
        self.state.unlink()
        self.assertEqual(self.step(0.5, *washer)["set_points"]["it"], 0)

    def test_from_now_does_not_repeat_a_cycle_that_is_shorter_than_a_period(self):
        washer = self.with_device('type: appliance, cycles: [3], cycle_length: 30min, end: "04:00"')
        powers = [self.step(hour, *washer)["set_points"]["it"] for hour in [0, 0.25, 0.6]]
        self.assertEqual(powers, [1.5, 1, 0])

    def test_from_now_lets_demand_wait_that_arose_earlier_in_the_first_period(self):
        self.write("market", "price", [9, 1, 1, 1, 1, 1])
        load = self.with_device("type: shiftable_load, power: 1, delay: 2h")
        for hour in [0, 0.9]:
            self.assertEqual(self.step(hour, *load)["set_points"]["it"], 0)

    def test_from_now_counts_a_minimum_time_from_the_start(self):
        unit = self.with_device(
            "type: generator, power_min: 1, power_max: 1, cost_linear: 5, commitment: {min_up: 2h}"
        )
        self.write("market", "price", [100] + [1] * 9)
        hours = [0.5, 0.75, 1, 1.5, 2, 3]
        powers = [self.step(hour, *unit)["set_points"]["it"] for hour in hours]
        self.assertEqual(powers, [-1, -1, -1, -1, -1, 0])

    def test_from_now_keeps_a_limit_per_period_in_proportion(self):
        fuse = ["--set", "limits.fuse={produced: {grid: 1}, max: 2.5, per: period}"]
        self.assertEqual(self.step(0.75, *fuse, "--from-now")["set_points"]["grid"], -2.5)

    def test_from_now_counts_what_the_first_period_of_a_day_has_used(self):
        cap = ["--set", "limits.cap={consumed: {battery: 1}, gross: true, max: 0.75, per: day}"]
        cap += ["--set", "time.end=2026-06-01 04:00", "--from-now"]
        self.assertEqual(self.step(0, *cap)["set_points"]["battery"], 0.75)
        self.assertEqual(self.step(0.5, *cap)["next_state"]["battery.energy"], 0.75)

    def test_from_now_sets_no_peak_in_the_moments_before_a_call(self):
        self.write("meter", "load", [1, 2, 1, 1, 1])
        self.write("market", "price", [1] * 8)
        full = ["--set", "devices.battery.energy_init=20", "--set", "devices.grid.demand_charge=9"]
        full += ["--set", "devices.battery.energy_max=20"]
        full += ["--set", "devices.grid.peak_init=1", "--from-now"]
        self.step(0, *full)
        self.assertEqual(self.step(1.05, *full)["next_state"]["grid.peak"], 1)

    def test_stale_data_are_forecast_or_named(self):
        self.write("meter", "load", [2, 3])
        present = self.step(2)
        self.assertEqual((present["not_measured"], present["warnings"]), (["meter.load"], []))
        self.assertEqual(present["set_points"]["house"], 3)
        self.assertIn("stale: the last value is for 2026-06-01T01:00", self.step(3)["warnings"][0])
        self.assertIn("known for only 2 h", self.step(10)["warnings"][0])
        self.assertIn("'market.price' has no value for 2026-06-01T12:00", self.step(12, status=2))

    def test_reads_the_clock_and_needs_no_start(self):
        began = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
        self.write("meter", "load", [2] * 3, began - timedelta(hours=3))
        self.write("market", "price", [1] * 8, began)
        at = datetime.fromisoformat(self.step(None, "--set", "time.start=null")["at"])
        self.assertTrue(began <= at <= datetime.now(UTC))

    def test_a_state_that_cannot_be_used_is_refused_and_left_alone(self):
        self.step(3)
        good = self.state.read_text()
        for text, hour, words in [
            (good, 2, "already at 2026-06-01T03:00"),
            (json.dumps(json.loads(good) | {"format": 2}), 4, "newer netwatt"),
            (good.replace("battery.", "tank."), 4, "another model"),
            (good.replace('"kW"', '"MW"'), 4, "state is in MW, but the model in kW"),
            (good[: len(good) // 2], 4, "state.json"),
            ("", 4, "empty"),
            (MODEL, 4, "not a state file"),
        ]:
            with self.subTest(words):
                self.state.write_text(text)
                self.assertIn(words, self.step(hour, status=2))
                self.assertEqual(self.state.read_text(), text)

    def test_steps_that_overlap_or_are_killed_leave_a_usable_state(self):
        began = time.perf_counter()
        self.step(0)
        lasts = time.perf_counter() - began
        command = [NETWATT, "step", "model.yaml", "--state", self.state, "--at", "1"]
        for share in range(12):
            pair = [
                subprocess.Popen(command, cwd=self.folder, stdout=subprocess.DEVNULL) for _ in "ab"
            ]
            time.sleep(lasts * share / 8)
            pair[0].kill()
            pair[0].wait()
            self.assertEqual(pair[1].wait(), 0)
            after = json.loads(self.state.read_text())["after"]
            self.assertAlmostEqual(after["states"]["battery.energy"], 2)

    def test_stores_keep_their_set_points_unless_the_balance_cannot_hold(self):
        self.write("meter", "load", [2, 3, 5, 0.25])
        result = self.run_program("simulate", "model.yaml", "--set", "control.execute=4h", "--json")
        self.assertEqual(result["power"]["battery"], [1, 1, -1, -0.25])
        self.assertEqual(result["power"]["grid"], [-3, -4, -4, 0])
        self.assertEqual(result["control"]["departures"], 1)

    def test_fitted_forecasts_stand_in_for_the_history(self):
        method = ["--set", "forecasts={meter.load: {method: daily_mean, days: 1}}"]
        self.write("meter", "load", [*range(24), 7, 7], START - timedelta(days=1))
        self.run_program("forecast", "model.yaml", *method, "--out", "out", "--json")
        scores = (self.folder / "out/scores.csv").read_text().splitlines()
        self.assertEqual(scores[1], "meter.load,1,1,6,6,6,-6,0")
        self.write("meter", "load", [7, 7])
        self.assertIn("rows before", self.step(0, *method, status=2))
        plan = self.step(0, *method, "--fitted", "out/fitted.json")
        self.assertEqual(plan["power"]["house"], [7, 1, 2, 3])


if __name__ == "__main__":
    unittest.main()
