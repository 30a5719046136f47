"""Sizes, against the same models with plain numbers, and what their prices must recover."""

import copy
import json
import math
import random
import tempfile
import unittest
from pathlib import Path

from program import netwatt

GRID = {"type": "grid_tie", "net": "a", "buy_price": [1, 6, 2, 9], "sell_price": 0.5}
BASE = {"grid": GRID, "house": {"type": "fixed_load", "net": "a", "power": [3, 2, 4, 5]}}
FAR = {"type": "grid_tie", "net": "b", "buy_price": [3, 1, 8, 1], "sell_price": [2, 0, 7, 0]}
STORE = {"type": "storage", "energy_max": 3, "charge_max": 2, "discharge_max": 1.5}
LOSSY = STORE | {"charge_efficiency": 0.9}
ROOM = {"type": "thermal_load", "ambient": 10, "conductance": 0.2, "heat_capacity": 2, "cop": 3}
ROOM |= {"temperature_init": 20, "temperature_min": 19, "temperature_max": 23, "power_max": 1.2}
LINK = {"from": "b", "to": "a", "power_max": 2}
PLANT = {"type": "generator", "cost_linear": 3, "power_min": 0.5, "power_max": 4}
CAR = {"type": "deferrable_load", "energy": 3, "power_max": 1.2}

# A device, and those of its parameters that must work as sizes. Any other may be refused.
DEVICES = [
    (PLANT | {"ramp_up": 1, "ramp_down": 2}, "power_min power_max ramp_up ramp_down"),
    (PLANT | {"commitment": {"startup_cost": 1}}, "power_min power_max"),
    (PLANT | {"commitment": {"min_up": "2h"}, "ramp_up": 1}, "power_max"),
    ({"type": "fixed_generator", "power": 2}, "power"),
    ({"type": "renewable", "available": 3, "cost_linear": 1.5}, "available"),
    ({"type": "dissipator", "power_max": 2}, "power_max"),
    ({"type": "elastic_load", "value_linear": 5, "power_min": 1, "power_max": 3}, "power_max"),
    ({"type": "curtailable_load", "power": 2, "power_min": 1, "shed_cost": 4}, ""),
    ({"type": "shiftable_load", "power": 1, "delay": "2h", "power_max": 1.5}, "power_max"),
    (CAR, "power_max"),
    (CAR | {"power_min": 1.1, "unmet_cost": 5}, "power_min power_max"),
    (CAR | {"start": 2, "end": 5}, "power_max"),
    (ROOM, "power_max"),
    (ROOM | {"power_min": 1}, "power_min power_max"),
    (STORE | {"holding_cost": 0.1, "inflow": 0.2}, "energy_max charge_max discharge_max"),
    (LOSSY | {"energy_min": 0.5, "cyclic": True}, "energy_min energy_max charge_max discharge_max"),
    (LOSSY | {"charge_min": 1.8, "running_loss": 0.1}, "energy_max charge_max discharge_max"),
    (LOSSY | {"switching": "within_period", "drain": 0.1}, "energy_max"),
    (LOSSY | {"charge_curve": [[0, 3], [3, 1]]}, "charge_max discharge_max"),
    (LOSSY | {"targets": [{"at": 2, "energy_min": 2.5}]}, "energy_max charge_max"),
    (LOSSY | {"cycles_max": {"count": 0.5, "per": "horizon"}}, "energy_max"),
    (LOSSY | {"wear": [{"depth": 0.4, "cost": 0.5}, {"depth": 1, "cost": 5}]}, "energy_max"),
    (
        LOSSY | {"reserve": {}, "energy_min": 0.2, "cyclic": True},
        "energy_min energy_max charge_max discharge_max",
    ),
    (
        PLANT | {"reserve": {}, "ramp_up": 2, "ramp_down": 2},
        "power_min power_max ramp_up ramp_down",
    ),
    (LOSSY | {"reserve": {}}, "energy_max charge_max discharge_max"),
    (LOSSY | {"energy_init": 1, "energy_final_min": 2}, "energy_init energy_final_min"),
    ({"type": "reservoir", "volume_max": 2, "inflow": 1, "turbine_max": 1.5}, "volume_max"),
    ({"type": "feeder", "import_min": -1, "import_max": 2}, "import_min import_max"),
    (GRID | {"buy_price": 2, "sell_price": 1.5, "buy_max": 2, "sell_max": 1}, "buy_max sell_max"),
    (GRID | {"buy_price": 2, "buy_max": 2, "demand_charge": 1}, "buy_max"),
    (LINK | {"type": "line", "available": 0.8, "loss_quadratic": 0.01}, "power_max"),
    (LINK | {"type": "converter", "efficiency": 0.9, "reverse_max": 1}, "power_max reverse_max"),
    (LINK | {"type": "converter", "ramp_up": 0.5, "power_floor": 0.2}, "ramp_up power_floor"),
]


class Sizes(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def run_model(self, model, *words, command="solve"):
        (self.folder / "model.yaml").write_text(json.dumps(model), encoding="utf-8")
        return netwatt(command, "model.yaml", "--json", *words, cwd=self.folder)

    def solve(self, model, *words, command="solve"):
        done = self.run_model(model, *words, command=command)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def test_a_parameter_as_a_size_is_its_number_or_is_refused(self):
        """A limit holds the size at 4, so it stays a variable, though of a known value."""
        held = {
            "sizes": {"s": {"max": 9}},
            "limits": {"s": {"sizes": {"s": 1}, "min": 4, "max": 4}},
        }
        for device, capacities in DEVICES:
            others = {"far": FAR} if "from" in device else {}
            device = device if others else device | {"net": "a"}
            plain = {"time": {"periods": 4}, "devices": BASE | others | {"x": device}}
            if "reserve" in device:
                plain["reserves"] = {"r": {"price": 4, "direction": "both"}}
            cost = self.solve(plain)["cost"]
            for key, value in device.items():
                if type(value) not in (int, float) or key in ("start", "end"):
                    continue
                with self.subTest(f"{key} of {device}"):
                    sized = copy.deepcopy(plain) | held | {"size_study": "none"}
                    sized["devices"]["x"][key] = {"size": "s", "per_unit": value / 4}
                    done = self.run_model(sized)
                    if done.returncode == 2 and key not in capacities.split():
                        self.assertIn("size", done.stderr)
                        continue
                    self.assertEqual(done.returncode, 0, done.stderr)
                    self.assertAlmostEqual(json.loads(done.stdout)["cost"], cost, delta=1e-5)

    @staticmethod
    def region(seed, periods):
        chance = random.Random(seed)

        def series(low, high):
            return [round(chance.uniform(low, high), 3) for _ in range(periods)]

        def size(low, high):
            return {"cost": round(chance.uniform(low, high))}

        sun = [max(0, math.sin(math.pi * t / 12)) * s for t, s in enumerate(series(0.3, 1))]
        return {
            "time": {"step": "1h", "periods": periods},
            "sizes": {
                "wind": size(9e4, 2e5),
                "solar": size(3e4, 8e4),
                "gas": size(4e4, 9e4),
                "battery": size(1e4, 4e4),
                "cable": size(1e3, 2e4),
            },
            "devices": {
                "town": {"type": "fixed_load", "net": "a", "power": series(40, 100)},
                "gas": {"type": "generator", "net": "a", "cost_linear": 90}
                | {"power_max": {"size": "gas"}},
                "solar": {"type": "renewable", "net": "a"}
                | {"available": {"size": "solar", "per_unit": sun}},
                "wind": {"type": "renewable", "net": "b"}
                | {"available": {"size": "wind", "per_unit": series(0, 1)}},
                "cable": {"type": "line", "from": "b", "to": "a", "power_max": {"size": "cable"}},
                "battery": {"type": "storage", "net": "a", "cyclic": True, "charge_efficiency": 0.9}
                | {"energy_max": {"size": "battery", "per_unit": 3}}
                | {"charge_max": {"size": "battery"}, "discharge_max": {"size": "battery"}},
            },
        }

    def test_prices_recover_the_cost_of_each_asset(self):
        """The longest is solved in blocks of time."""
        for seed, periods in [*((seed, 30) for seed in range(6)), (6, 1300)]:
            with self.subTest(seed):
                result = self.solve(self.region(seed, periods) | {"size_study": "none"})
                self.assertEqual(result["solver"]["vector_blocks"] > 0, periods > 1000)
                noise = 1e-6 * result["cost"]
                self.assertAlmostEqual(result["payment"]["town"], result["cost"], delta=noise)
                for name in result["size"]:
                    profit = -result["payment"][name] - result["device_cost"][name]
                    self.assertAlmostEqual(profit, 0, delta=noise, msg=name)

    def test_the_flatness_is_that_of_plain_numbers(self):
        model = self.region(7, 48)
        model["devices"]["spare"] = {"type": "generator", "net": "a", "cost_linear": 900}
        result = self.solve(model)
        years = 48 / 8760
        for name, found in result["sizing"]["sizes"].items():
            for side in ("smaller", "larger") if result["size"][name] > 0 else ():
                amounts = result["size"] | {name: found[side]["size"]}
                extra = self.cost_with_numbers(model, amounts, years) - result["cost"]
                self.assertGreater(extra, 0)
                self.assertAlmostEqual(found[side]["extra_yearly_cost"] * years / extra, 1, 3)

    def cost_with_numbers(self, model, amounts, years):
        devices = copy.deepcopy(model["devices"])
        for device in devices.values():
            for key, value in device.items():
                if isinstance(value, dict):
                    amount, per_unit = amounts[value["size"]], value.get("per_unit", 1)
                    is_list = isinstance(per_unit, list)
                    device[key] = [amount * x for x in per_unit] if is_list else amount * per_unit
        capital = sum(model["sizes"][name]["cost"] * amount for name, amount in amounts.items())
        return self.solve({"time": model["time"], "devices": devices})["cost"] + capital * years

    def test_steps_and_fixed_costs_are_the_best_of_all_choices(self):
        model = self.region(8, 24)
        model["devices"]["spare"] = {"type": "generator", "net": "a", "cost_linear": 900}
        model["sizes"]["gas"] |= {"step": 35, "max": 105}
        model["sizes"]["battery"] |= {"step": 20, "max": 40, "fixed_cost": 2e5}
        model["size_study"] = "none"
        costs = [
            self.solve(model | {"fixed_sizes": {"gas": gas, "battery": battery}})["cost"]
            for gas in (0, 35, 70, 105)
            for battery in (0, 20, 40)
        ]
        self.assertAlmostEqual(self.solve(model)["cost"] / min(costs), 1, 6)

    def test_many_sizes_in_steps(self):
        """A unit costs 1 and saves 4, so a home with a load of k + 0.5 takes k + 1 of them."""
        rows = "".join(f"h{k},{k + 0.5}\n" for k in range(12))
        (self.folder / "homes.csv").write_text("name,load\n" + rows, encoding="utf-8")
        members = {
            "house": {"type": "fixed_load", "net": "a", "power": "$load"},
            "solar": {"type": "renewable", "net": "a", "available": {"size": "panels"}},
        }
        homes = {"type": "group", "for_each": "homes.csv", "devices": members}
        members["grid"] = {"type": "grid_tie", "net": "a", "buy_price": 4, "sell_max": 0}
        homes["sizes"] = {"panels": {"cost": 8760, "step": 1}}
        result = self.solve({"devices": {"homes": homes}})
        self.assertEqual(list(result["size"].values()), list(range(1, 13)))

    def test_a_saved_result_fixes_the_sizes_for_the_closed_loop(self):
        model = self.region(9, 24)
        model["devices"]["battery"]["cyclic"] = False
        model["devices"]["spare"] = {"type": "generator", "net": "a", "cost_linear": 900}
        sized = self.solve(model, "--out", "sized")
        run = self.solve(model, "--sizes", "sized", command="simulate")
        self.assertEqual(run["size"], sized["size"])
        self.assertAlmostEqual(run["cost"] / sized["cost"], 1, 6)
        self.assertIn("no result with sizes", self.run_model(model, "--sizes", "model.yaml").stderr)


if __name__ == "__main__":
    unittest.main()
