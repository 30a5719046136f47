"""The bundled examples give the figures and findings of the publications that they follow.

A figure is the publication's own or is worked out beside it. Those marked "Clarabel" come from that
solver, on a program written from the publication's equations.
"""

import csv
import json
import unittest
from pathlib import Path

from program import netwatt

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


class Study(unittest.TestCase):
    def result(self, command, example, changes=None, *more, file="model.yaml", status=0):
        settings = [f"--set={path}={json.dumps(value)}" for path, value in (changes or {}).items()]
        done = netwatt(command, file, "--json", *settings, *more, cwd=EXAMPLES / example)
        self.assertEqual(done.returncode, status, done.stderr)
        return json.loads(done.stdout)

    def solve(self, *arguments, **options):
        return self.result("solve", *arguments, **options)

    def assert_near(self, found, expected, tolerance=1e-6):
        self.assertAlmostEqual(found, expected, delta=tolerance * abs(expected))


class DynamicEnergyManagement(Study):
    """Moehle, Busseti, Boyd and Wytock."""

    def test_three_buses_pay_as_in_table_1_1(self):
        result = self.solve("three_bus")
        published = {"large_plant": -3024, "small_plant": -1440, "west_city": 1680}
        for device, payment in {**published, "west_south": -96}.items():
            self.assert_near(result["payment"][device], payment)
        # Both lines to the east are full, so any price from the west's up is right there.
        self.assertGreaterEqual(result["price"]["east"][0], 33.6)
        self.assertAlmostEqual(sum(result["payment"].values()), 0, delta=1e-6)

    def test_home_by_the_minute_has_one_price_while_the_car_can_charge(self):
        result = self.solve("off_grid_home", {"time.step": "1min", "time.periods": 1440})
        clarabel = {"generator": -7.315533, "car": 4.22, "house": 3.553867, "battery": -0.4583333}
        for device, payment in clarabel.items():
            self.assert_near(result["payment"][device], payment)
        for price in result["price"]["home"][8 * 60 : 20 * 60]:
            self.assert_near(price, 4.22 / 30)

    def test_scenarios_win_back_most_of_what_one_forecast_loses(self):
        known = self.solve("wind_farm")
        regression = {"method": "baseline_ar", "harmonics": 2, "lags": 3, "min": 0, "max": 16}
        paper = {"forecasts": {"site.wind": regression}, "control.horizon": "24h"}
        one = self.result("simulate", "wind_farm", paper)
        many = self.result("simulate", "wind_farm", paper | {"control.scenarios": 20})
        self.assertLess(known["cost"], many["cost"])
        self.assertLess(many["cost"], (known["cost"] + one["cost"]) / 2)
        earned = [-result["payment"]["gas"] for result in (known, many, one)]
        self.assertEqual(earned, sorted(earned))


class OptimalEnergyManagement(Study):
    """Moura."""

    def test_hybrid_car_burns_fuel_for_the_drive_less_5_percent_of_its_charge(self):
        with (EXAMPLES / "hybrid_car" / "drive.csv").open() as file:
            kilojoules = sum(float(row["power"]) for row in csv.DictReader(file))
        self.assert_near(self.solve("hybrid_car")["cost"], 0.1 * (kilojoules - 0.05 * 2160))

    def test_car_spreads_its_current_over_both_cheap_prices(self):
        result = self.solve("car_charging")  # Clarabel's figures; the example's are rounded.
        self.assert_near(result["cost"], 0.401124, 1e-4)
        amperes = [0] * 20 + [1.7245] * 8 + [6.1903] * 4
        for power, current in zip(result["power"]["car"], amperes, strict=True):
            self.assert_near(1000 * power, (363 + 1.1 * current) * current, 1e-3)

    def test_dishwasher_runs_two_cycles_at_once_and_three_before_midnight(self):
        for method in ("central", "dp"):
            result = self.solve("dishwasher", {}, "--method", method)
            self.assertEqual(result["power"]["dishwasher"], [1.5, 2, *[0] * 23, 0.5, 0.5, 1])
            self.assert_near(result["cost"], (3.5 * 0.15 + 2 * 0.18) / 4)

    def test_dishwasher_that_decides_before_it_sees_a_price_goes_by_the_mean(self):
        # The last three periods cost 0.3 or 0.02, the others 0.2.
        prices = {"dear": [0.2] * 25 + [0.3] * 3, "cheap": [0.2] * 25 + [0.02] * 3}
        changes = {
            "devices.grid.buy_price": {"scenarios": prices},
            "scenarios": {"probabilities": {"dear": 0.5, "cheap": 0.5}, "shared_periods": 28},
        }
        self.assert_near(self.solve("dishwasher", changes)["cost"], (3.5 * 0.2 + 2 * 0.16) / 4)

    def test_dishwasher_that_sees_each_price_first_follows_the_recursion(self):
        prices, cycles = (0.1, 0.3), (1.5, 2, 0.5, 0.5, 1)
        to_go = [1e9] * 5 + [0]  # By the number of cycles done.
        for _ in range(28):
            to_go = [
                sum(min(to_go[done], price * power / 4 + to_go[done + 1]) for price in prices) / 2
                for done, power in enumerate(cycles)
            ] + [0]
        changes = {
            "devices.grid.buy_price": "spot.price",
            "random": {"spot": {"outcomes": {"price": prices}}},
            "policy.paths": 2,
        }
        policy = self.result("policy", "dishwasher", changes, "--method", "sdp")
        self.assert_near(policy["bound"], to_go[0])


class LinearPhysicalProgramming(Study):
    """Dellino, Meloni and Mascolo."""

    def solve_for(self, level, spread, **options):
        changes = {"devices.town.service_level": level, "devices.town.power_sd.scale": spread}
        return self.solve("operating_ranges", changes, **options)

    def test_output_falls_evenly_unless_the_battery_is_full(self):
        result = self.solve("operating_ranges", file="quadratic.yaml")
        output = [-power for power in result["power"]["plant"]]
        stored = result["state"]["battery.energy"]
        falls = [output[t] - output[t + 1] for t in range(23) if stored[t] < 24.999]
        self.assertGreater(len(falls), 12)
        for fall in falls:  # The holding cost over the slope of the marginal cost.
            self.assert_near(fall, 2, 1e-5)

    def test_cost_rises_with_service_and_spread_but_ranges_cap_the_output(self):
        for level, spread, quadratic, peak, ranged in (  # Clarabel
            (0.5, 0.1, 30187.3133, 59.848, 612.2553),
            (0.7, 0.05, 31785.1840, 61.2271, 651.5817),
            (0.8, 0.05, 32771.8377, 62.0614, 688.6464),
            (0.7, 0.1, 33424.3908, 62.6062, 719.5251),
            (0.9, 0.05, 34165.1742, 63.2184, 760.8405),
            (0.8, 0.1, 35462.7905, 64.2748, 842.8932),
            (0.9, 0.1, 38389.7667, 66.5887, None),
        ):
            with self.subTest(level=level, spread=spread):
                result = self.solve_for(level, spread, file="quadratic.yaml")
                self.assert_near(result["cost"], quadratic)
                self.assert_near(-min(result["power"]["plant"]), peak)
                if ranged:
                    result = self.solve_for(level, spread)
                    self.assert_near(result["cost"], ranged)
                    self.assert_near(-min(result["power"]["plant"]), 60, 1e-3)

    def test_the_strictest_case_has_no_plan_within_the_ranges(self):
        # Demand is 1.128155 times its mean, which sums to 336.206 over the first six hours.
        # The plant gives 60 an hour, and the battery 20 - 1.25.
        conflicts = self.solve_for(0.9, 0.1, status=3)["conflicts"]
        shortfall = sum(conflict["shortfall"] for conflict in conflicts)
        self.assert_near(shortfall, 1.128155 * 336.206 - 360 - 18.75, 1e-3)

    def test_shadow_prices(self):
        prices = self.solve("operating_ranges")["price"]["bus"]
        clarabel = [1.513, 1.513, 10.513, 8.513, 6.513, 4.513, 2.513, 0.513, 0.5]
        for found, price in zip(prices[:9], clarabel, strict=True):
            self.assert_near(found, price)

    def test_priorities_avoid_the_top_range_where_the_weights_do_not(self):
        priorities = {"devices.plant.ranges.0.priority": 1, "devices.plant.ranges.1.priority": 2}
        for changes, cost, above in (({}, 842.8932, 29.5518), (priorities, 1160.0645, 0.75181)):
            result = self.solve("operating_ranges", changes)  # Clarabel's figures.
            self.assert_near(result["cost"], cost)
            self.assert_near(sum(result["state"]["plant.range_2"]), above, 1e-5)


class EconomicDispatchWithRenewables(Study):
    """Lima."""

    def test_merit_order_and_the_lake_shared_between_two_periods(self):
        alone = self.solve("merit_order", {"devices.lake": None, "time.periods": 1})
        self.assert_near(alone["cost"], 215)
        self.assert_near(self.solve("merit_order")["cost"], 140 + 140)

    def test_spending_the_lake_at_once_costs_more(self):
        myopic = self.result("simulate", "merit_order", {"control.horizon": "1h"})
        self.assert_near(myopic["cost"], 80 + 215)

    def test_wind_and_sun_up_to_their_share(self):
        # The plants supply 40 - 10 - 2 × 3, or with 9 on offer 40 - 10 - 2 × 6.
        for wind, cost in ((2, 20 * 8 + 4 * 12), (8, 18 * 8)):
            weather = {"devices.wind.available": wind, "devices.solar.available": 1}
            self.assert_near(self.solve("merit_order", weather)["cost"], cost)

    def test_policy_is_the_same_for_random_weather_as_for_its_random_output(self):
        # Wind gives 0 or 0.5 × 10⁴ × 10³ × 0.4 W = 2 MW, and sun 0 or 1 MW with it. Using 5 of the
        # lake in each period leaves the plant at 12 marginal, which gives 3 less half of the time.
        weather = {
            "devices.wind": {
                "type": "renewable",
                "net": "bus",
                "wind": {"speed": "sky.speed", "area": 1e4, "efficiency": 0.4, "air_density": 1},
            },
            "devices.solar": {
                "type": "renewable",
                "net": "bus",
                "solar": {"irradiance": "sky.sun", "area": 1e4, "efficiency": 0.2},
            },
            "random.sky.outcomes": {"speed": [0, 10], "sun": [0, 500]},
        }
        output = {
            "devices.wind.available": "sky.wind",
            "devices.solar.available": "sky.solar",
            "random.sky.outcomes": {"wind": [0, 2], "solar": [0, 1]},
        }
        for changes in (weather, output):
            policy = self.result("policy", "merit_order", changes, "--method", "sddp")
            self.assert_near(policy["bound"], 280 - 2 * 12 * 3 / 2)


if __name__ == "__main__":
    unittest.main()
