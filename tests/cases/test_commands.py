"""The command line: its files, its exit status, and what it leaves alone."""

import csv
import json
import tempfile
import unittest
from pathlib import Path

from program import netwatt

MODEL = """\
time: {start: 2026-06-01 00:00, step: 30min, zone: Europe/Berlin}
data: {meter: meter.csv}
devices:
  "=house": {type: fixed_load, net: home, power: meter.load}
  battery: {type: storage, net: home, energy_max: 0.5}
  grid: {type: grid_tie, net: home, buy_price: [1, 3], buy_max: 5}
"""


class Commands(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "model.yaml").write_text(MODEL)
        (self.folder / "meter.csv").write_text(
            "time,load\n2026-06-01 00:00,2\n2026-06-01 00:30,4\n"
        )

    def run_program(self, *arguments, status=0):
        done = netwatt(*arguments, cwd=self.folder)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def table(self, name):
        return list(csv.reader((self.folder / "out" / name).read_text().splitlines()))

    def test_out_holds_a_row_a_period_and_a_column_a_name(self):
        self.assertEqual(
            self.run_program("solve", "model.yaml", "--out", "out", "--quiet").stdout, ""
        )
        first, second = "2026-06-01T00:00:00+02:00", "2026-06-01T00:30:00+02:00"
        names = ["time", "'=house", "battery", "grid"]
        self.assertEqual(
            self.table("power.csv"), [names, [first, "2", "1", "-3"], [second, "4", "-1", "-3"]]
        )
        self.assertEqual(self.table("price.csv"), [["time", "home"], [first, "1"], [second, "3"]])
        self.assertEqual(
            self.table("state.csv"),
            [
                ["time", "battery.energy", "period_end"],
                [first, "0.5", second],
                [second, "0", "2026-06-01T01:00:00+02:00"],
            ],
        )
        self.assertEqual(self.table("payment.csv")[2], [second, "6", "-1.5", "-4.5"])
        self.assertEqual(json.loads((self.folder / "out/summary.json").read_text())["cost"], 6)

    def test_bad_input_leaves_earlier_results_alone(self):
        self.run_program("solve", "model.yaml", "--out", "out")
        before = {file.name: file.read_bytes() for file in (self.folder / "out").iterdir()}
        self.run_program("solve", "model.yaml", "--out", "out", "--set", "format=x", status=2)
        self.assertEqual({f.name: f.read_bytes() for f in (self.folder / "out").iterdir()}, before)

    def test_an_infeasible_run_sets_earlier_tables_aside(self):
        self.run_program("solve", "model.yaml", "--out", "out")
        before = self.table("power.csv")
        change = "devices.grid.buy_max=1"
        self.run_program("solve", "model.yaml", "--out", "out", "--set", change, status=3)
        self.assertFalse((self.folder / "out/power.csv").exists())
        self.assertEqual(self.table("power.csv.previous"), before)

    def test_check_gives_time_and_series(self):
        found = json.loads(self.run_program("check", "model.yaml", "--json").stdout)
        self.assertEqual(found["time"][1], "2026-06-01T00:30:00+02:00")
        self.assertEqual(found["series"], {"meter.load": [2, 4]})

    def test_import_writes_a_model_with_the_same_cost_and_keeps_edits(self):
        network = Path(__file__).resolve().parents[1] / "import" / "networks" / "grid"
        self.run_program("import", network, "--to", "grid")
        expected = next(csv.DictReader((network / "answer.csv").read_text().splitlines()))
        for model in (network, "grid/model.yaml"):
            result = json.loads(self.run_program("solve", model, "--json").stdout)
            self.assertAlmostEqual(result["cost"], float(expected["cost"]), places=2)
        self.run_program("import", network, "--to", "grid", status=2)
        self.run_program("import", network, "--to", "grid", "--force")
        self.run_program("solve", network, "--dc-model", "powermodels", status=2)

    def test_export_names_what_it_writes(self):
        self.run_program("export", "model.yaml", "--to", "model.mps")
        self.assertRegex((self.folder / "model.mps").read_text(), r"grid\.bought\.1 +\S+ +1\.5\n")
        self.assertNotIn("direction", (self.folder / "model.mps").read_text())
        arbitrage = "devices.grid={type: grid_tie, net: home, buy_max: 9, sell_price: 1}"
        self.run_program("export", "model.yaml", "--to", "model.mps", "--set", arbitrage)
        self.assertIn(" grid.direction.1", (self.folder / "model.mps").read_text())
        island = "devices.grid={type: feeder, net: home, island: {start: 1}}"
        done = self.run_program("export", "model.yaml", "--to", "a.mps", "--set", island, status=2)
        self.assertIn("an island", done.stderr)
        self.run_program("export", "model.yaml", "--to", "model.yaml", status=2)
        self.assertEqual((self.folder / "model.yaml").read_text(), MODEL)

    def test_an_example_does_not_replace_a_users_file(self):
        self.assertIn("exists", self.run_program("example", "home", ".", status=2).stderr)
        self.assertEqual((self.folder / "model.yaml").read_text(), MODEL)

    def test_a_time_limit_that_passes_is_no_result(self):
        done = self.run_program("solve", "model.yaml", "--time-limit", "0s", "--json", status=1)
        self.assertEqual(json.loads(done.stdout)["status"], "failed")

    def test_a_missing_command_is_named(self):
        self.assertIn("netwatt solve model.yaml", self.run_program("model.yaml", status=2).stderr)
        self.assertIn("are solve, simulate", self.run_program("run", "x", status=2).stderr)
        self.assertIn("Subcommands", self.run_program("help").stdout)
        self.assertIn("--measured", self.run_program("help", "step").stdout)

    def test_a_loop_without_forecasts_says_that_it_knew_the_future(self):
        self.assertIn("nothing was forecast", self.run_program("simulate", "model.yaml").stdout)
        forecast = "forecasts={meter.load: persistence}"
        printed = self.run_program("simulate", "model.yaml", "--set", forecast).stdout
        self.assertNotIn("nothing was forecast", printed)

    def test_bad_options_are_bad_input(self):
        for options in (["--threads", "x"], ["--time-limit", "soon"], ["--set", "a"], ["--nope"]):
            self.assertIn(
                options[0], self.run_program("solve", "model.yaml", *options, status=2).stderr
            )
        self.assertIn("missing.yaml", self.run_program("solve", "missing.yaml", status=2).stderr)


if __name__ == "__main__":
    unittest.main()
