"""What each kind of source gives, in which unit, and what is kept of it."""

import json
import sqlite3
import time
import unittest
from contextlib import closing

from mqtt import Client
from rig import home, until
from stand_in import TOKEN, RigWithStandIn, iso, seconds_of

HOUR = 3600
NOON = seconds_of("2026-06-01T12:00+02:00")
PRICES = [0.1, 0.5, 0.4, 0.3]  # Of the four hours from noon.
USES = {
    "meter.load": ("house", "power"),
    "meter.pv": ("solar", "available"),
    "market.price": ("grid", "buy_price"),
}


def records(start, value, factor=1, end=None, late=0):
    return [
        {start: iso(NOON + HOUR * i + late), value: price * factor}
        | ({end: iso(NOON + HOUR * (i + 1))} if end else {})
        for i, price in enumerate(PRICES)
    ]


class SourceRig(RigWithStandIn):
    def model(self, sources, **more):
        model = home(service=self.section(sources=sources, **more))
        model["devices"]["solar"] = {"type": "renewable", "net": "home", "available": 0}
        for name in sources.keys() & USES.keys():
            device, parameter = USES[name]
            model["devices"][device][parameter] = name
        if any(name.startswith("meter.") for name in sources):
            model["forecasts"] = {"meter.*": {"method": "persistence"}}
        return model

    def recorded(self, name):
        """The history's means, by their hours from noon."""
        with closing(sqlite3.connect(self.folder / "site.state.history")) as history:
            query = "SELECT start, mean FROM periods WHERE name = ? AND 2 * covered >= seconds"
            rows = history.execute(query, [name]).fetchall()
        return {round((start - NOON) / HOUR): round(mean, 9) for start, mean in rows}

    def record(self, name, source):
        for file in self.folder.glob("site.state*"):
            file.unlink()
        service = self.serve(self.model({name: source}))
        self.assertEqual(service.alarms(), {})
        service.stop()
        return self.recorded(name)

    def check(self, model):
        self.write(model)
        return self.netwatt("check", "model.yaml")


class Lists(SourceRig):
    def test_prices_among_attributes(self):
        nord_pool = records("start", "value", 100, "end")
        entso_e = [
            row | {"time": row["time"].replace("T", " ")} for row in records("time", "price")
        ]
        missing = [{"start": iso(NOON + 4 * HOUR), "end": iso(NOON + 5 * HOUR), "value": None}]
        for unit, attributes in [
            ("c/kWh", {"raw_today": nord_pool[:2], "raw_tomorrow": nord_pool[2:] + missing}),
            ("EUR/kWh", {"raw_today": nord_pool, "raw_tomorrow": [], "price_in_cents": True}),
            ("€/kWh", {"prices": entso_e}),
            (
                "EUR/MWh",
                {
                    "raw_today": records("hour", "price", 1000),
                    "raw_tomorrow": None,
                    "forecast": records("hour", "price"),
                },
            ),
            ("$/kWh", {"forecasts": records("start_time", "per_kwh", end="end_time", late=1)}),
        ]:
            with self.subTest(unit):
                self.ha.set("sensor.price", 7, unit, **attributes)
                self.assertEqual(
                    self.record("market.price", "sensor.price"), dict(enumerate(PRICES))
                )

    def test_octopus_has_an_entity_for_each_day(self):
        rates = records("start", "value_inc_vat", end="end")
        self.ha.set("event.today", "2026-06-01T00:00:00", rates=rates[:3])
        self.ha.set("event.tomorrow", "unknown", rates=rates[3:])
        source = {"entity": ["event.today", "event.tomorrow"]}
        self.assertIn(
            "in GBP, but the model's money is EUR",
            self.check(self.model({"market.price": source})).stderr,
        )
        source |= {"unit": "EUR/kWh", "scale": 2}
        self.assertEqual(self.record("market.price", source), {0: 0.2, 1: 1, 2: 0.8, 3: 0.6})

    def test_rows_take_their_length_from_their_times(self):
        quarters = [{"time": iso(NOON + 900 * i), "price": i} for i in (0, 1, 2, 3, 12, 13, 14, 15)]
        self.ha.set("sensor.price", 0, "EUR/kWh", prices=quarters)
        self.assertEqual(self.record("market.price", "sensor.price"), {0: 1.5, 3: 13.5})

    def test_prices_from_actions(self):
        def nord_pool(data):
            return data == {"config_entry": "x", "date": "2026-06-01"} and {
                "DE": records("start", "price", 1000, "end")
            }

        def tibber(data):
            rows = records("start_time", "price")
            return {"prices": {"Home": rows if data["start"] == "2026-06-01 00:00:00" else []}}

        self.ha.actions = {"nordpool.get_prices_for_date": nord_pool, "tibber.get_prices": tibber}
        for action in self.ha.actions:
            source = {"action": action, "data": {"config_entry": "x"}}
            self.assertEqual(self.record("market.price", source), dict(enumerate(PRICES)))

    def test_solar_forecasts(self):
        halves = [
            {"period_start": iso(NOON + 1800 * i), "pv_estimate": i, "pv_estimate10": i / 2}
            for i in range(4)
        ]
        self.ha.set("sensor.east", 3, "kWh", detailedForecast=halves)
        self.ha.set("sensor.west", 3, "kWh", detailedForecast=halves)
        self.assertEqual(
            self.record("meter.pv", {"entity": ["sensor.east", "sensor.west"]}), {0: 1, 1: 5}
        )
        self.assertEqual(
            self.record("meter.pv", {"entity": "sensor.east", "column": "pv_estimate10"}),
            {0: 0.25, 1: 1.25},
        )

        watts = {iso(NOON + HOUR * i): power for i, power in enumerate([0, 2000, 1000, 0])}
        self.ha.actions["forecast_solar.get_forecast"] = lambda _: {"watts": watts, "wh_period": {}}
        day = dict.fromkeys(range(-12, 12), 0) | {0: 1, 1: 1.5, 2: 0.5}
        self.assertEqual(self.record("meter.pv", {"action": "forecast_solar.get_forecast"}), day)

    def test_downloads(self):
        lines = [f"01.06.2026 {12 + i}:00;{1000 * price:.0f},0" for i, price in enumerate(PRICES)]
        table = "\n".join(["Time;Price [EUR/MWh]", *lines])
        self.ha.pages["/2026-06-01.csv"] = lambda query, _: (
            (200, table) if query["key"] == "a b&c" else (403, "")
        )
        self.ha.pages["/prices"] = lambda _, headers: (
            200 if headers["Authorization"] == "Bearer a b&c" else 401,
            {"data": records("start", "spot", 100), "unit": "ct/kWh"},
        )
        self.variables["KEY"] = "a b&c"
        for source in (
            {"url": self.ha.url + "/{day}.csv?key={secret}", "column": "price"},
            {"url": self.ha.url + "/prices", "path": "data", "column": "spot", "unit": "ct/kWh"},
        ):
            self.assertEqual(
                self.record("market.price", source | {"secret": {"env": "KEY"}}),
                dict(enumerate(PRICES)),
            )

    def test_posted_lists_outlast_a_kill(self):
        service = self.serve(self.model({"market.price": {"post": True}}))
        self.assertIn("no value yet", service.alarms()["source"])
        service.post({"market.price": records("start", "value")})
        self.assertAlmostEqual(service.power(), 3, 5)
        service.kill()
        self.assertAlmostEqual(self.serve().power(), 3, 5)


class Numbers(SourceRig):
    def test_check_shows_what_it_read(self):
        self.ha.set("sensor.house", 136, "W")
        self.ha.set("sensor.charge", 42, "%")
        self.ha.set("sensor.solar", -12, "W")
        self.ha.set("weather.home", "sunny", temperature=50, temperature_unit="°F")
        sources = {
            "meter.load": "sensor.house",
            "meter.pv": "sensor.solar",
            "battery.energy": "sensor.charge",
            "weather.air": {"entity": "weather.home", "attribute": "temperature"},
        }
        done = self.check(self.model(sources))
        self.assertEqual(done.returncode, 0, done.stderr)
        shown = " ".join(done.stdout.split())
        for words in (
            "read 136 W now 0.136 kW",
            "read -12 W now 0 kW",
            "read 42 % now 4.2 kWh",
            "read 50 °F now 10 °C",
            "set-points for now battery",
        ):
            self.assertIn(words, shown)
        self.assertIn("nothing in the model uses 'weather.air'", done.stderr)
        self.assertEqual(list(self.folder.glob("site.state*")), [])

    def test_check_says_what_is_wrong(self):
        self.ha.set("sensor.bare", 136)
        self.ha.set("sensor.dead", "unavailable", "W")
        self.ha.set("sensor.warm", 20, "°C")
        self.ha.set("sensor.stored", 20, "kWh")
        self.ha.set("sensor.reversed", -2, "kW")
        for source, said in [
            ("sensor.bare", "states no unit. Give the source its unit"),
            ("sensor.dead", "it is unavailable"),
            ("sensor.warm", "in '°C', but kW is needed"),
            ("sensor.stored", "add cumulative: true"),
            ("sensor.reversed", "scale: -1"),
            ("sensor.missing", "has no entity sensor.missing"),
            ("sensor.x/../y", "no ID of Home Assistant"),
            ({"entity": "sensor.bare", "topic": "a"}, "exactly one of the keys"),
            ({"entity": "sensor.bare", "units": "W"}, "Did you mean 'unit'?"),
            ({"entity": "sensor.bare", "unit": "W", "max_silence": "1h"}, "stopped reporting"),
            ({"topic": "a"}, "needs a broker"),
            ({"url": "file:///model.yaml"}, "must begin with http"),
        ]:
            with self.subTest(said):
                done = self.check(self.model({"meter.pv": source}))
                self.assertEqual(done.returncode, 2)
                self.assertRegex(done.stderr, r"model\.yaml:\d+")
                self.assertIn(said, done.stderr)

    def test_a_column_keeps_the_unit_that_its_scale_expects(self):
        self.ha.set("sensor.house", 2, "kW")
        model = self.model({"meter.load": "sensor.house"})
        model["devices"]["house"]["power"] = {"column": "meter.load", "scale": 0.001}
        self.assertIn("a device then scales it by 0.001", self.check(model).stderr)
        (self.folder / "meter.csv").write_text(
            "time,load (W)\n2026-05-01 00:00,5\n2026-05-01 01:00,5\n"
        )
        model["data"] = {"meter": "meter.csv"}
        self.assertEqual(self.serve(model).request("/api/v1/plan")[1]["set_points"]["house"], 2)

    def test_a_period_has_the_mean_and_unavailable_is_a_gap(self):
        self.ha.set("sensor.house", 1000, "W")
        service = self.serve(
            self.model({"meter.load": {"entity": "sensor.house", "max_age": "2h"}})
        )
        for clock, state in [
            ("12:15", 3000),
            ("13:00", "unavailable"),
            ("14:00", 500),
            ("14:45", "unknown"),
            ("15:00", 0),
        ]:
            self.ha.set("sensor.house", state, "W")
            service.set_clock(f"2026-06-01T{clock}")
        service.stop()
        self.assertEqual(self.recorded("meter.load"), {0: 2.5, 2: 0.5})

    def test_meters_give_power_through_resets_and_dropouts(self):
        readings = [50_000, 52_000, 0, 55_000, 54_990, 56_000, 0, 500]
        self.ha.set("sensor.energy", readings[0], "Wh", state_class="total_increasing")
        service = self.serve(
            self.model({"meter.load": {"entity": "sensor.energy", "max_age": "2h"}})
        )
        for hour, reading in enumerate(readings[1:], 13):
            self.ha.entities["sensor.energy"]["state"] = str(reading)
            service.set_clock(f"2026-06-01T{hour}:00")
        service.stop()
        self.assertEqual(list(self.recorded("meter.load").values()), [2, 0, 3, 0, 1, 0, 0.5])

    def test_the_past_comes_from_statistics_and_then_from_states(self):
        self.ha.set("sensor.house", 100, "W")
        self.ha.hourly["sensor.house"] = {
            NOON - 500 * HOUR: {"mean": 700},
            NOON - 4 * HOUR: {"mean": 800},
        }
        self.ha.changes["sensor.house"] = [
            (NOON - 9 * HOUR, 1000),
            (NOON - 2.5 * HOUR, 2000),
            (NOON - 2 * HOUR, "unavailable"),
            (NOON - HOUR, 300),
        ]
        self.assertEqual(
            self.record("meter.load", "sensor.house"), {-500: 0.7, -4: 0.8, -3: 1.5, -1: 0.3}
        )
        self.ha.hourly["supplier:use"] = {NOON - HOUR * i: {"change": i} for i in (3, 2)}
        self.assertEqual(self.record("meter.load", {"statistic": "supplier:use"}), {-3: 3, -2: 2})

    def test_topics(self):
        broker = self.broker()
        client = Client(broker.port)
        self.addCleanup(client.close)
        client.publish("meter", '{"ENERGY": {"Power": [500, 9]}}', retain=True)
        client.publish("charge", "5 %", retain=True)
        sources = {
            "meter.load": {"topic": "meter", "path": "ENERGY.Power.0", "unit": "W"},
            "battery.energy": {"topic": "charge"},
        }
        service = self.serve(self.model(sources, mqtt={"host": "127.0.0.1", "port": broker.port}))
        self.assertAlmostEqual(service.power(), 1, 5)
        self.assertIn("read 500 W", " ".join(self.netwatt("check", "model.yaml").stdout.split()))
        client.publish("meter", '{"ENERGY": {"Power": [1500]}}')
        until(lambda: abs(service.power() - 4) < 1e-5, "a new plan")
        client.publish("meter", '{"ENERGY": {"Power": [1510]}}')
        until(lambda: service.status()["sources"][0]["value"] == 1.51, "the reading")
        self.assertAlmostEqual(service.power(), 4, 5)


class Past(SourceRig):
    def test_simulate_takes_the_past_of_the_sources(self):
        start = time.time() // HOUR * HOUR - 10 * HOUR
        self.ha.set("sensor.house", 100, "W")
        self.ha.hourly["sensor.house"] = {start + HOUR * i: {"mean": 1000 * i} for i in range(10)}
        self.write(self.model({"meter.load": "sensor.house"}))
        done = self.netwatt("simulate", "model.yaml", "--json")
        self.assertEqual(json.loads(done.stdout)["power"]["house"], list(range(10)), done.stderr)

    def test_the_history_is_bounded(self):
        self.ha.set("sensor.house", 100, "W")
        source = {"entity": "sensor.house", "max_age": "1d"}
        service = self.serve(self.model({"meter.load": source}, history={"keep": "2d"}))
        for day in range(2, 9):
            service.set_clock(f"2026-06-0{day}T12:00")
        service.stop()
        self.assertEqual(list(self.recorded("meter.load")), list(range(5 * 24, 7 * 24)))

    def test_other_files_are_no_history(self):
        self.serve(home()).stop()
        with closing(sqlite3.connect(self.folder / "site.state.history")) as history:
            history.execute("PRAGMA user_version = 2")
        for file, said in (
            ("site.state.history", "has format 2"),
            ("model.yaml", "not a database"),
            ("missing", "cannot be used"),
        ):
            done = self.netwatt("simulate", "model.yaml", "--history", file)
            self.assertEqual(done.returncode, 2)
            self.assertIn(said, done.stderr)


class Secrets(SourceRig):
    def test_none_may_stand_in_the_model(self):
        for section in (
            {"home_assistant": {"url": self.ha.url, "token": "opensesame"}},
            {"home_assistant": {"url": self.ha.url.replace("//", "//me:opensesame@")}},
            {
                "mqtt": {
                    "host": "127.0.0.1",
                    "port": self.ha.server_port,
                    "user": "me",
                    "password": "opensesame",
                }
            },
        ):
            done = self.check(home(service=section))
            self.assertIn("must not stand in the model", done.stderr)
            self.assertNotIn("opensesame", done.stderr)

    def test_none_is_shown_even_if_a_server_repeats_it(self):
        key = "sesame-" + "0123456789" * 12
        self.ha.pages["/echo"] = lambda query, _: (200, "bad key " + query["key"])
        self.ha.set("sensor.house", TOKEN, "W")
        self.variables["KEY"] = key
        echo = {"url": self.ha.url + "/echo?key={secret}", "secret": {"env": "KEY"}}
        service = self.serve(self.model({"meter.load": "sensor.house", "meter.pv": echo}))
        done = self.netwatt("check", "model.yaml", "--json")
        for text in (str(service.status()), service.log(), done.stdout + done.stderr):
            self.assertIn("bad key ***", text)
            self.assertNotIn(key[:12], text)
            self.assertNotIn(TOKEN, text)

    def test_a_wrong_token_is_named(self):
        self.variables["HOME_ASSISTANT_TOKEN"] = "wrong"
        self.assertIn(
            "refuses the token", self.check(self.model({"meter.load": "sensor.a"})).stderr
        )


if __name__ == "__main__":
    unittest.main()
