"""A month of a home on a held clock, with a change of clocks and all kinds of trouble.

Wherever its data are whole, the service must decide as `simulate` does on the same data in files.
"""

import json
import math
import random
import time
import unittest
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from mqtt import Client
from rig import home
from stand_in import RigWithStandIn, iso, seconds_of

HOUR = 3600
BERLIN = ZoneInfo("Europe/Berlin")
START = seconds_of("2025-10-10T00:00+02:00")  # The clocks go back on the 26th.
HOURS = 30 * 24 + 1
PAST = 8 * 24

# In hours from the start.
KILLS = {30, 100, 16 * 24 + 3, 500, 650}
LOST_BROKER = {60, 61, 420}
HOME_ASSISTANT_DOWN = range(130, 136)  # Its recorder has those hours later.
DEAD_CHARGE_SENSOR = range(200, 208)
DEAD_HOUSE_SENSOR = range(250, 256)
LATE_PRICES = range(20 * 24 + 14, 20 * 24 + 20)  # From 13:00.
NO_PRICES = range(24 * 24 + 14, 25 * 24 + 3)  # From 13:00 until 02:00.


def generated(hour):
    """Load and sunshine in W, and the price in EUR/MWh."""
    draw = random.Random(hour)
    daytime = math.sin(2 * math.pi * (hour - 7) / 24)
    return {
        "load": round(400 + 900 * draw.random() + 900 * (hour % 24 in (18, 19, 20))),
        "pv": round(max(0, daytime) * 3000 * draw.random()),
        "price": round(
            250 + 120 * math.cos(4 * math.pi * (hour - 19) / 24) + 60 * draw.random(), 3
        ),
    }


DATA = {hour: generated(hour) for hour in range(-PAST, HOURS + 72)}


def moment(hour):
    return START + hour * HOUR


class Month(RigWithStandIn):
    def model(self, broker):
        def sensor(name):
            return {"entity": f"sensor.{name}", "max_age": "90min", "every": "10min"}

        model = home(
            time={
                "start": "2025-10-10",
                "end": "2025-11-09",
                "step": "1h",
                "zone": "Europe/Berlin",
            },
            forecasts={"meter.*": {"method": "daily_mean", "days": 2, "refit": "1d"}},
            control={"horizon": "12h"},
            service=self.section(
                mqtt={"host": "127.0.0.1", "port": broker.port},
                sources={
                    "meter.load": sensor("load"),
                    "meter.pv": sensor("pv"),
                    "market.price": sensor("price"),
                    "battery.energy": sensor("charge"),
                },
            ),
        )
        devices = model["devices"]
        devices["house"]["power"] = "meter.load"
        devices["solar"] = {"type": "renewable", "net": "home", "available": "meter.pv"}
        devices["battery"] |= {"charge_efficiency": 0.95, "discharge_efficiency": 0.95}
        devices["grid"] |= {"buy_price": "market.price", "sell_price": 0.05}
        return model

    def simulate(self, *options):
        done = self.netwatt("simulate", "model.yaml", "--json", "--no-yardsticks", *options)
        self.assertEqual(done.returncode, 0, done.stderr)
        return json.loads(done.stdout)

    def simulate_on_files(self):
        rows = [
            ",".join([iso(moment(hour)), *(str(value / 1000) for value in row.values())])
            for hour, row in DATA.items()
        ]
        (self.folder / "all.csv").write_text("\n".join(["time,load,pv,price", *rows]))
        return self.simulate("--set", "data={meter: all.csv, market: all.csv}")

    def set_sensors(self, hour, energy):
        self.ha.is_down = hour in HOME_ASSISTANT_DOWN
        self.ha.set(
            "sensor.charge", "unavailable" if hour in DEAD_CHARGE_SENSOR else 10 * energy, "%"
        )
        for name in ("load", "pv"):
            is_dead = name == "load" and hour in DEAD_HOUSE_SENSOR
            self.ha.set(f"sensor.{name}", "unavailable" if is_dead else DATA[hour][name], "W")
            if not is_dead:
                self.ha.hourly[f"sensor.{name}"][moment(hour)] = {"mean": DATA[hour][name]}

        now = datetime.fromtimestamp(moment(hour), BERLIN)
        is_late = hour in LATE_PRICES or hour in NO_PRICES
        days = {"raw_today": now.date(), "raw_tomorrow": now.date() + timedelta(days=1)}
        if now.hour < 13 or is_late:
            del days["raw_tomorrow"]
        if now.hour < 13 and is_late:
            days["raw_today"] -= timedelta(days=1)
        lists = {
            key: [
                {"start": iso(moment(h)), "end": iso(moment(h + 1)), "value": DATA[h]["price"]}
                for h in range(hour - 30, hour + 50)
                if datetime.fromtimestamp(moment(h), BERLIN).date() == day
            ]
            for key, day in days.items()
        }
        self.ha.set("sensor.price", DATA[hour]["price"], "EUR/MWh", **lists)

    def test_it_decides_as_simulate_does(self):
        broker = self.broker()
        self.write(self.model(broker))
        reference = self.simulate_on_files()
        energies = [0, *reference["state"]["battery.energy"]]
        for name in ("load", "pv"):
            self.ha.hourly[f"sensor.{name}"] = {
                moment(hour): {"mean": DATA[hour][name]} for hour in range(-PAST, 0)
            }
        self.set_sensors(0, 0)
        service = self.serve(at=iso(START))
        delays = random.Random(1)
        powers, alarms, megabytes = {}, {}, {}

        for hour in range(HOURS):
            self.set_sensors(hour, energies[hour])
            if hour in LOST_BROKER and hour - 1 not in LOST_BROKER:
                broker.stop()
                time.sleep(0.2)
            if hour in KILLS:
                service.set_clock(iso(moment(hour)), wait=False)
                time.sleep(delays.uniform(0, 0.02))
                service.kill()
                service = self.serve(at=iso(moment(hour)))
            service.set_clock(iso(moment(hour)))
            if hour - 1 in LOST_BROKER and hour not in LOST_BROKER:
                broker.start()
                service.wait_for("ok")
            status = service.status()
            powers[hour] = status["set_points"]["battery"]["power"]
            alarms[hour] = {alarm["kind"] for alarm in status["alarms"]}
            megabytes[hour] = service.megabytes("RssAnon")

        # A reading holds for 90 minutes, so each fault shows in its second hour.
        stale = {
            *HOME_ASSISTANT_DOWN[1:],
            *DEAD_CHARGE_SENSOR[1:],
            *DEAD_HOUSE_SENSOR[1:],
            *NO_PRICES[-2:],
        }
        self.assertEqual({hour for hour in alarms if "source" in alarms[hour]}, stale)
        safe = {hour for hour in powers if powers[hour] is None}
        self.assertEqual(safe - LOST_BROKER, stale)
        self.assertIn("broker", alarms[61])

        # The gap in the load stays in the mean of two days.
        not_whole = {*HOME_ASSISTANT_DOWN, *DEAD_CHARGE_SENSOR, *LATE_PRICES, *NO_PRICES}
        not_whole |= set(range(DEAD_HOUSE_SENSOR.start, DEAD_HOUSE_SENSOR.stop + 72))
        whole = [hour for hour in range(HOURS) if hour not in not_whole | safe]
        self.assertGreater(len(whole), 600)
        wanted = reference["power"]["battery"]
        self.assertEqual([hour for hour in whole if abs(powers[hour] - wanted[hour]) > 1e-4], [])
        self.assertGreater(sum(abs(wanted[hour]) > 0.5 for hour in whole), 200)

        # Twelve days pass between these kills.
        self.assertLess(
            max(megabytes[h] for h in range(300, 387)) - max(megabytes[h] for h in range(101, 180)),
            1,
        )
        client = Client(broker.port)
        self.addCleanup(client.close)
        client.publish("homeassistant/status", "online")
        final = powers[HOURS - 1]
        client.last("netwatt/set_point/battery", lambda message: message.json["power"] == final)

        service.stop()
        self.variables.clear()
        replay = self.simulate("--history", "site.state.history", "--set", "time.end=2025-10-20")
        for replayed, power in zip(replay["power"]["battery"], wanted[:240], strict=True):
            self.assertAlmostEqual(replayed, power, 4)


if __name__ == "__main__":
    unittest.main()
