"""Bills against NREL's System Advisor Model, and against a plain reckoning of the metered power."""

import calendar
import json
import random
import tempfile
import unittest
from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

import utility_rates

from program import netwatt

START = datetime(2026, 1, 29)
HOURS = 4
PERIODS = 36
STARTS = [START + timedelta(hours=HOURS * t) for t in range(PERIODS)]


def grouped(span, periods=range(PERIODS)):
    """The periods by the day, week or month in which they start."""
    groups = defaultdict(list)
    for t in periods:
        groups[STARTS[t].strftime({"day": "%j", "week": "%W", "month": "%m"}[span])].append(t)
    return list(groups.values())


def demand_cost(charge, bought):
    length, cost, history = int(charge["interval"][:-1]) // HOURS, 0, []
    for periods in grouped(charge["billing"]):
        days = [
            [sum(bought[t : t + length]) / length for t in day[::length] if charge["window"][t]]
            for day in grouped("day", periods)
        ]
        peaks = sorted(max(day) for day in days if day)[-charge["peaks"] :]
        measured = sum(peaks) / len(peaks) if peaks else 0
        billed = max([measured, *(charge.get("ratchet", {}).get("share", 0) * h for h in history)])
        history = [measured]
        cost += charge["price"] * max(0, billed - charge["above"])
        cost += sum(tier["extra"] * max(0, billed - tier["above"]) for tier in charge["tiers"])
    return cost


def bill_of(meter, power):
    net = [-HOURS * p for p in power]
    buy, sell = meter["buy_price"], meter["sell_price"]
    groups = [[t] for t in range(PERIODS)]
    if "netting" in meter:
        groups = [
            [t for t in periods if buy[t] == price]
            for periods in grouped(meter["netting"])
            for price in {buy[t] for t in periods}
        ]
    cost = 0
    for group in groups:
        energy = sum(net[t] for t in group)
        cost += energy * (buy[group[0]] if energy > 0 else sum(sell[t] for t in group) / len(group))
    counted = net if "netting" in meter else [max(0, energy) for energy in net]
    for tier in meter["buy_tiers"]:
        for periods in grouped(tier["per"]):
            cost += tier["extra"] * max(0, sum(counted[t] for t in periods) - tier["above"])
    cost += sum(demand_cost(each, [max(0, -p) for p in power]) for each in meter["demand_charges"])
    shares = (HOURS / 24 / calendar.monthrange(start.year, start.month)[1] for start in STARTS)
    return cost + meter["fixed_charge"]["price"] * sum(shares)


def random_demand_charge(chance):
    charge = {
        "price": chance.uniform(1, 6),
        "above": chance.choice([0, 0, 2]),
        "billing": chance.choice(["month", "month", "week", "day"]),
        "interval": chance.choice(["4h", "8h", "12h"]),
        "window": [int(chance.random() < 0.7) for _ in range(PERIODS)],
        "peaks": chance.choice([1, 1, 2, 4]),
        "tiers": chance.choice([[], [], [{"above": 4, "extra": chance.uniform(-1, 2)}]]),
    }
    if charge["billing"] == "month" and chance.random() < 0.6:
        charge["ratchet"] = {"share": chance.uniform(0.7, 1), "months": 3}
    return charge


def random_site(seed):
    chance = random.Random(seed)
    spans = ["day", "week", "month"]
    buy = [chance.choice([0.2, 0.3, 0.3]) for _ in range(PERIODS)]
    meter = {
        "type": "grid_tie",
        "net": "site",
        "buy_price": buy,
        "sell_price": [chance.choice([0.05, 0.1, 0.2]) for _ in range(PERIODS)],
        "fixed_charge": {"price": 31, "per": "month"},
        "buy_tiers": [
            {
                "above": chance.uniform(10, 150),
                "per": chance.choice(spans),
                "extra": chance.choice([0.1, 0.3, -0.04]),
            }
            for _ in range(chance.randrange(3))
        ],
        "demand_charges": [random_demand_charge(chance) for _ in range(chance.randrange(3))],
        **chance.choice([{}, {"netting": chance.choice(spans)}]),
    }
    load = [round(chance.uniform(-6, 9), 2) for _ in range(PERIODS)]
    battery = {"energy_max": 20, "charge_max": 3, "discharge_max": 3, "charge_efficiency": 0.9}
    return {
        "time": {"start": f"{START:%Y-%m-%d}", "step": f"{HOURS}h"},
        "devices": {
            "load": {"type": "fixed_load", "net": "site", "power": load},
            "battery": {"type": "storage", "net": "site", **battery},
            "grid": meter,
        },
    }


class TariffTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, content):
        (self.folder / name).write_text(json.dumps(content, indent=1))

    def run_model(self, command="solve", *options, status=0):
        done = netwatt(command, "model.json", "--json", *options, cwd=self.folder)
        self.assertEqual(done.returncode, status, done.stderr)
        return json.loads(done.stdout) if status == 0 else done.stderr


class RandomTariffs(TariffTest):
    def checked_cost(self, model, *command):
        result = self.run_model(*command)
        self.assertEqual(result["status"], "optimal")
        expected = bill_of(model["devices"]["grid"], result["power"]["grid"])
        self.assertAlmostEqual(result["cost"], expected, delta=1e-4)
        months = result["statement"].values()
        listed = sum(sum(each["cost"].values()) for month in months for each in month.values())
        self.assertAlmostEqual(listed, expected, delta=1e-4)
        return expected

    def test_the_cost_is_the_bill_of_the_metered_power(self):
        loop = ["simulate", "--no-yardsticks", "--set"]
        for seed in range(12):
            with self.subTest(seed):
                self.write("model.json", model := random_site(seed))
                best = self.checked_cost(model, "solve")
                foreseen = self.checked_cost(model, *loop, "control={execute: 20h}")
                self.assertAlmostEqual(foreseen, best, delta=1e-3)
                short = self.checked_cost(model, *loop, "control={horizon: 12h}")
                self.assertGreater(short, best - 1e-3)

    def test_live_steps_carry_the_bill_in_the_state_file(self):
        for seed in (1, 5):
            with self.subTest(seed):
                self.write("model.json", model := random_site(seed))
                state = ["--state", f"state{seed}.json"]
                steps = [self.run_model("step", *state, "--at", t) for t in range(PERIODS)]
                paid = bill_of(model["devices"]["grid"], [s["set_points"]["grid"] for s in steps])
                self.assertAlmostEqual(paid, self.run_model()["cost"], delta=1e-3)
                self.assertEqual([text for step in steps for text in step["warnings"]], [])


class UtilityRates(TariffTest):
    def write_site(self, rate, periods=8760, **more):
        load, solar = (values[:periods] for values in utility_rates.year())
        self.write("rate.json", rate)
        devices = {
            "load": {"type": "fixed_load", "net": "site", "power": load},
            "solar": {"type": "fixed_generator", "net": "site", "power": solar},
            "grid": {"type": "grid_tie", "net": "site", "tariff": "rate.json", **more},
        }
        self.write("model.json", {"time": {"start": "2018-01-01"}, "devices": devices})

    def test_each_month_is_billed_as_in_the_system_advisor_model(self):
        expected = json.loads((Path(__file__).parent / "data" / "sam_bills.json").read_text())
        for name, rate in utility_rates.RATES.items():
            with self.subTest(name):
                self.write_site({"items": [rate]})
                result = self.run_model()
                self.assertEqual(result["status"], "optimal")
                for month, bill in zip(result["statement"].values(), expected[name], strict=True):
                    self.assertAlmostEqual(sum(month["grid"]["cost"].values()), bill, delta=0.005)

    def test_a_model_in_megawatts_gets_the_same_bill(self):
        self.write_site({**utility_rates.DEMAND, **utility_rates.blocks([0, 0.1], [500])}, 48)
        in_kilowatts = self.run_model()["cost"]
        load, solar = ([p / 1000 for p in values[:48]] for values in utility_rates.year())
        changes = ["units.power=MW", f"devices.load.power={load}", f"devices.solar.power={solar}"]
        result = self.run_model("solve", *(word for each in changes for word in ("--set", each)))
        self.assertAlmostEqual(result["cost"], in_kilowatts, delta=1e-4)

    def test_the_meter_adds_holidays_and_charges_of_its_own(self):
        own = [{"name": "standby", "price": 2}]
        self.write_site(utility_rates.RATES["demand"], 24, holidays=["01-01"], demand_charges=own)
        day = self.run_model()["statement"]["2018-01"]["grid"]
        peak = max(load - sun for load, sun in list(zip(*utility_rates.year(), strict=True))[:24])
        self.assertAlmostEqual(day["cost"]["energy bought"], 0.09 * day["energy"]["energy bought"])
        self.assertAlmostEqual(day["cost"]["standby"], 2 * peak)
        self.assertIn("flat_demand", day["cost"])
        self.assertNotIn("demand_period_2", day["cost"])

    def test_the_bulk_download_has_other_keys(self):
        rate = {"energyRateStrux": [{"energyRateTiers": [{"rate": 0.1, "adj": 0.02}]}]}
        self.write_site(rate, 1)
        self.assertAlmostEqual(self.run_model()["cost"], 0.12 * utility_rates.year()[0][0])

    def test_what_is_left_out_is_named(self):
        left_out = {
            "demandreactivepowercharge": 0.5,
            "coincidentratestructure": [[{"rate": 3}]],
            "fueladjustmentsmonthly": [0.01] * 12,
            "flatdemandstructure": [[{"rate": 3}]],
        }
        self.write_site({**utility_rates.PLAIN, **left_out, "flatdemandunit": "hp"}, 2)
        warnings = self.run_model()["warnings"]
        self.assertEqual(len(warnings), len(left_out))
        for key in left_out:
            self.assertRegex("\n".join(warnings), f"{key}.* left out")

    def test_a_bad_rate_is_refused_at_its_line(self):
        plain = utility_rates.PLAIN
        for rate, words in [
            ({"items": []}, "holds no rate"),
            ({"items": [plain, plain]}, "holds 2 rates"),
            ({"error": {"code": "API_KEY_MISSING"}}, "no rate with prices"),
            ({**plain, "energyratestructure": [[{"rate": 1}]]}, "names the period '1'"),
            ({**plain, "energyweekendschedule": [[0] * 24] * 11}, "a list of 12 entries"),
            ({"energyratestructure": [[{"rate": "low"}]]}, "'rate' is 'low'"),
            (utility_rates.blocks([0, 1, 2], [500, 100]), "ends at 100 after one that ends at 500"),
        ]:
            with self.subTest(words):
                self.write_site(rate, 2)
                self.assertRegex(self.run_model(status=2), rf"rate.json:\d+: .*{words}")


if __name__ == "__main__":
    unittest.main()
