"""Loads reports in headless Chromium, and uses them as a reader would."""

import json
import re
import shlex
import tempfile
import unittest
from pathlib import Path

import models
from browser import TWO_FRAMES, Browser

from program import netwatt

HOSTILE = [
    "</script><script>window.hacked=1</script>",
    '"><img src=x onerror=window.hacked=1>',
    "</text><image href=x onerror=hacked=1 />",
    "<!--<script>",
    "`${window.hacked=1}`\\\u2028&amp;",
    "__proto__",
]


class PageTest(unittest.TestCase):
    page = None

    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (self.folder / "homes.csv").write_text(models.HOMES_CSV)
        (self.folder / "meter.csv").write_text(models.METER_CSV)

    def tearDown(self):
        self.assert_quiet()

    def assert_quiet(self):
        self.assertEqual(self.page.problems, [])
        self.assertEqual(self.page.requests, [self.report.as_uri()])

    def run_and_open(self, arguments, folder, status=0, **view):
        done = netwatt(*arguments, "--out", self.folder / "out", cwd=folder)
        self.assertEqual(done.returncode, status, done.stderr)
        self.report = self.folder / "out" / "report.html"
        self.page.open(self.report, **view)
        drawn = "".join(map(str, self.page.each("svg", "element.outerHTML")))
        self.assertNotRegex(drawn + self.text("main"), "NaN|undefined|Infinity")

    def show(self, model, command="solve", *options, **more):
        path = models.write(model, self.folder)
        self.run_and_open([command, path, *options], self.folder, **more)

    def text(self, selector):
        return " ".join(" ".join(self.page.each(selector, "element.innerText ?? ''")).split())

    def assert_panels(self, *titles):
        shown = self.page.each("h2", "element.firstChild.textContent")
        self.assertLessEqual(set(titles), set(shown))

    def point_in_chart(self, chart, share):
        box = self.page.scroll_to(".plot", chart)
        return box["x"] + 50 + share * (box["width"] - 64), box["y"] + box["height"] / 2

    def hover(self, chart, share):
        self.page.mouse("Moved", *self.point_in_chart(chart, share))
        return self.text(".tooltip")

    def drag(self, chart, first, last):
        start, end = self.point_in_chart(chart, first), self.point_in_chart(chart, last)
        self.page.mouse("Pressed", *start)
        self.page.mouse("Moved", *end)
        self.page.mouse("Released", *end)
        self.page.evaluate(TWO_FRAMES)

    def clock_ticks(self):
        texts = "[...element.querySelectorAll('text')].map((tick) => tick.textContent)"
        return [[t for t in ticks if ":" in t] for ticks in self.page.each(".places", texts)]


class KindsOfRun(PageTest):
    def test_every_example(self):
        for line in netwatt("example", cwd=self.folder).stdout.splitlines():
            name = line.split()[0]
            with self.subTest(name):
                netwatt("example", name, cwd=self.folder)
                lines = (self.folder / name / "model.yaml").read_text("utf-8").splitlines()
                first = next(each for each in lines if each.startswith("#   netwatt"))
                arguments = shlex.split(first[1:].split(" --out ")[0])[1:]
                self.run_and_open(arguments, self.folder / name, width=360)
                self.assertRegex(self.text(".figure b"), r"\d")
                self.assertEqual(self.page.evaluate("document.documentElement.scrollWidth"), 360)
                self.assert_quiet()

    def test_a_schedule_starts_with_the_answer(self):
        self.show(models.HOME)
        self.assertRegex(self.text("main"), r"^Three hours ✓ optimal .* Cost 0.9000 EUR")
        self.assert_panels("Supply and demand", "Prices", "Stored energy", "Who pays whom")
        self.assertIn("battery.energy_max", self.text(".table"))

    def test_the_network_shows_prices_and_full_lines(self):
        self.show(models.TWO_BUSES)
        self.assertEqual(self.page.each(".net text"), ["west", "10", "east", "40"])
        self.assertEqual(self.page.each(".link.full text"), ["tie 30"])
        self.assertIn("tie.power_max 1 30.00", self.text(".table"))

    def test_the_network_shows_the_outage_that_binds(self):
        devices = {
            "cheap": {"type": "generator", "net": "west", "cost_linear": 10},
            "dear": {"type": "generator", "net": "east", "cost_linear": 40},
            "city": {"type": "fixed_load", "net": "east", "power": 100},
        }
        for name, start, end, limit in [
            ("direct", "west", "east", 90),
            ("first", "west", "north", 60),
            ("second", "north", "east", 90),
        ]:
            ends = {"from": start, "to": end}
            devices[name] = {"type": "line", "reactance": 1, "power_max": limit} | ends
        self.show({"devices": devices, "security": {"outages": "all"}})
        self.assertEqual(self.page.each(".link.lost text"), ["direct 40"])
        self.assertEqual(self.page.each(".link.guarded text"), ["first 20"])
        self.assertIn("direct first 1 30.00", self.text(".table"))

    def test_an_infeasible_model_shows_where_and_when(self):
        self.show(models.SHORT, status=3)
        self.assertIn("infeasible", self.text(".status"))
        self.assertEqual(self.hover(0, 0.5), "Period 1 bus 3 kW")
        self.assertEqual(self.page.each(".net.fault text"), ["bus"])

    def test_an_unbounded_model_says_why(self):
        self.show(models.UNBOUNDED, status=3)
        self.assertIn("'plant'", self.text(".message"))

    def test_a_simulation_shows_yardsticks_and_the_fan(self):
        self.show(models.CONTROLLED, "simulate", "--runs", 3)
        summary = json.loads((self.folder / "out" / "summary.json").read_text())
        saving = summary["yardsticks"]["self_consumption"] - summary["cost"]
        shown = re.search(r"Saving (-?[\d,.]+)", self.text(".figure")).group(1)
        self.assertAlmostEqual(float(shown.replace(",", "")), saving, delta=0.006)
        self.assertIn("by the self-consumption rule", self.text(".figure"))
        self.assertIn("Best with hindsight", self.text(".figure"))
        self.assert_panels("Forecasts against what happened", "Cost of each run")
        self.assertTrue(self.page.each(".range.orange"))

    def test_a_forecast_shows_its_errors(self):
        self.show(models.CONTROLLED, "forecast")
        self.assert_panels("Forecast errors", "Forecast error by lead")
        self.assertIn("what happened 1.", self.hover(0, 0.001))  # 2 + sin(0.7 × 240) = 1.003

    def test_a_fleet_shows_its_demand_and_convergence(self):
        self.show(models.FLEET, "solve", "--method", "admm")
        self.assert_panels("Demand with and without control", "Convergence", "Metrics")
        self.assertRegex(self.hover(0, 0.4), r"without control 40 kW with control (20|19\.9)")
        self.assertIn("homes/*/battery (20)", self.text(".legend"))

    def test_a_negotiation_shows_the_tariff_and_bills(self):
        price = "distributed.negotiation.base_price=30"
        self.show(models.FLEET, "solve", "--method", "dual-ascent", "--set", price)
        self.assert_panels("Negotiated tariff", "Bills under the negotiated tariff")

    def test_a_sweep_shows_its_table_and_a_line_for_each_setting(self):
        (self.folder / "swept.yaml").write_text(
            "devices:\n"
            "  battery: {type: storage, net: site}\n"
            "  market: {type: grid_tie, net: site, buy_price: &p [1, 4], sell_price: *p}\n"
        )
        changes = ["--set", "devices.battery.energy_max=4,-1,2,8"]
        changes += ["--set", "devices.battery.charge_max=3,5"]
        self.run_and_open(["sweep", "swept.yaml", *changes], self.folder)
        self.assert_panels("Results", "Sweep")
        self.assertIn("Least cost −15", self.text(".figures"))
        self.assertIn("charge_max 5", self.text("main"))

    def test_a_live_step_shows_its_set_points(self):
        self.show(models.HOME, "step", "--state", "state.json", "--at", 0)
        self.assertIn("house 1.00 battery 2.00 charge_at_least grid −3.00", self.text(".table"))

    def test_a_policy_shows_its_bounds_and_decisions(self):
        self.show(models.HYDRO, "policy", "--method", "sddp")
        self.assertRegex(self.text(".figure"), "Simulated cost .* Bound")
        self.assert_panels(
            "Bounds while training",
            "Storage percentiles",
            "Price percentiles",
            "Water values",
            "Decision map",
        )


class Interaction(PageTest):
    def test_hover_shows_values_on_the_models_clock(self):
        self.page.call("Emulation.setTimezoneOverride", timezoneId="Asia/Tokyo")
        self.show(models.HOME)
        self.assertEqual(
            self.hover(0, 0.5), "Sun 29 Mar 2026, 01:00–03:00 house −2 kW battery 2 kW grid 0 kW"
        )
        self.assertEqual(self.hover(1, 0.9), "Sun 29 Mar 2026, 03:00–04:00 home 0.2 EUR/kWh")
        self.assertIn("battery 2 kWh limits 0 to 2", self.hover(2, 0.3))

    def test_dragging_zooms_all_charts_together(self):
        self.show(models.HOME)
        whole = [["00:00", "01:00", "03:00", "04:00"]] * 3
        self.assertEqual(self.clock_ticks(), whole)
        self.drag(1, 0.75, 0.95)
        self.assertEqual(self.clock_ticks(), [["03:00", "04:00"]] * 3)
        self.assertIn("03:00–04:00", self.hover(0, 0.1))
        self.page.click(".zoom button")
        self.assertEqual(self.clock_ticks(), whole)

    def test_the_legend_hides_a_series(self):
        self.show(models.HOME)
        self.assertEqual(len(self.page.each(".layer.green")), 2)
        self.page.click(".legend button", 1)
        self.assertEqual(self.page.each(".layer.green"), [])
        self.assertNotIn("battery", self.hover(0, 0.5))

    def test_the_screen_may_be_dark_but_print_is_light(self):
        paper = "getComputedStyle(document.body).backgroundColor"
        self.show(models.HOME, scheme="dark")
        self.assertEqual(self.page.evaluate(paper), "rgb(20, 23, 27)")
        self.page.open(self.report, scheme="dark", media="print")
        self.assertEqual(self.page.evaluate(paper), "rgb(255, 255, 255)")

    def test_a_peak_of_one_period_in_a_year_is_drawn(self):
        load = [1] * 35040
        load[20000] = 100
        devices = {
            "house": {"type": "fixed_load", "net": "home", "power": load},
            "grid": {"type": "grid_tie", "net": "street", "buy_price": 1},
            "cable": {"type": "line", "from": "street", "to": "home"},
            **{lamp: {"type": "fixed_load", "net": "home", "power": 1} for lamp in "abcde"},
        }
        self.show({"time": {"start": "2026-01-01", "step": "15min"}, "devices": devices})
        self.assertIn("Thinned to the peaks", self.text(".note"))
        self.page.click(".zoom button")
        above = len(self.page.each(".plot")) - len(self.page.each(".timeline .plot"))
        self.assertIn("house −1 kW", self.hover(above, 0.2))
        plot, supply = self.page.scroll_to(".timeline .plot svg svg"), ".timeline .layer.blue"
        self.assertGreater(self.page.scroll_to(supply)["height"], 0.4 * plot["height"])
        self.assertLess(self.page.each(supply, "element.outerHTML.length")[0], 30_000)


class LongRuns(PageTest):
    def test_it_opens_on_the_bill_the_saving_and_the_peaks(self):
        self.show(models.site())
        self.assertRegex(self.text(".figures"), r"Cost 2091.20 USD Saving 50.00 USD")
        self.assertEqual(self.hover(0, 0.8), "Feb 2026 energy bought 808.4 USD demand 270 USD")
        tables = self.text(".table")
        self.assertIn("2026-01 892.80 120.00 1012.80 1012.80 0 ", tables)
        self.assertIn("2026-02 808.40 270.00 1078.40 1128.40 50.00", tables)
        self.assertRegex(tables, r"2026-02 27.00 32.00 \w+ \d+ Feb 2026, \d\d:00")

    def test_heat_has_charts_of_its_own_and_the_details_open_on_the_worst_week(self):
        self.show(models.site(), "solve", "--no-yardsticks")
        self.assertNotIn("Saving", self.text(".figures"))
        worst = "The worst day, Tue 10 Feb 2026"
        self.assert_panels(f"{worst}: power", f"{worst}: heat", "Supply and demand: heat")
        self.assertIn("office −30 kW", self.hover(2, 18.5 / 24))
        self.assertIn("office −240 kWh", self.hover(5, 0.1))
        self.assertIn("Sat 7 Feb 2026", self.hover(7, 0.01))
        self.drag(5, 0.001, 0.1)
        self.assertIn("Thu 1 Jan 2026", self.hover(7, 0.01))

    def test_a_revenue_is_called_a_revenue(self):
        model = models.site()
        model["devices"]["office"] = {"type": "fixed_generator", "net": "power", "power": 12}
        model["devices"]["grid"]["sell_price"] = 0.05
        self.show(model)
        self.assertRegex(self.text(".figures"), r"^Revenue 708.00 USD")  # 10 kW for 1416 hours.
        self.assert_panels("Revenue by month")

    def test_no_store_is_summed_with_others(self):
        model = models.site()
        for name in "abcdefghijkl":
            model["devices"][name] = {"type": "fixed_load", "net": "power", "power": 1}
        model["devices"]["spare"] = {"type": "storage", "net": "power", "energy_max": 1}
        self.show(model, "solve", "--no-yardsticks")
        self.assertRegex(self.text(".days .legend"), "battery .*spare")


class HostileNames(PageTest):
    def hostile_model(self, limit):
        first, second, third, fourth, fifth, sixth = HOSTILE
        devices = {
            first: {"type": "fixed_load", "net": second, "power": [1, 2]},
            second: {"type": "storage", "net": second, "energy_max": 0.1},
            third: {"type": "line", "from": fourth, "to": second, "power_max": limit},
            fifth: {"type": "grid_tie", "net": fourth, "buy_price": [1, 2]},
            sixth: {"type": "dissipator", "net": first},
        }
        scenarios = {"probabilities": {first: 0.5, sixth: 0.5}}
        units = {"currency": third}
        return {"name": first, "units": units, "scenarios": scenarios, "devices": devices}

    def assert_inert(self):
        self.assertIsNone(self.page.evaluate("window.hacked"))
        self.assertEqual(len(self.page.each("script")), 2)
        self.assertEqual(self.page.each("img, image, [onerror]"), [])
        self.assertEqual(self.page.each("h1"), HOSTILE[:1])
        self.assertEqual(self.page.evaluate("document.title"), HOSTILE[0] + " – netwatt")

    def test_in_a_schedule(self):
        self.show(self.hostile_model(limit=5))
        cells = self.page.each("td")
        for name in HOSTILE:
            self.assertIn(name, cells)
        self.assertIn("</script><script>", self.hover(0, 0.2))
        self.page.click(".link .target")
        self.assertIn(HOSTILE[2], self.text(".tooltip"))
        self.assert_inert()

    def test_in_conflicts_and_warnings(self):
        self.show(self.hostile_model(limit=0.5), status=3)
        self.assertIn("<img src=x", self.text(".message"))
        self.assertIn("</script>", self.text(".warnings"))
        self.assert_inert()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        PageTest.page = Browser(profile)
        try:
            unittest.main()
        finally:
            PageTest.page.close()
