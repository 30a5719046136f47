"""Follows docs/how-to/home-assistant.md against a real Home Assistant, and then makes trouble."""

import json
import os
import signal
import tempfile
import time
import unittest
from datetime import UTC, datetime
from pathlib import Path

from instance import HomeAssistant
from pages import ROOT, blocks_of
from reader import Reader
from rig import Mosquitto, until

HOUR = 3600
FIRST_HOUR = int(time.time()) // HOUR * HOUR
PAST = range(FIRST_HOUR - 14 * 24 * HOUR, FIRST_HOUR, HOUR)
MODE = "select.inverter_mode"


def load_at(seconds):
    return 1400 if 16 <= seconds // HOUR % 24 < 21 else 500


def statistics(entity, unit, unit_class, value_at, key="mean"):
    rows = [
        {"start": datetime.fromtimestamp(at, UTC).isoformat(), key: value_at(at)} for at in PAST
    ]
    metadata = {
        "has_sum": key == "sum",
        "mean_type": int(key == "mean"),
        "name": None,
        "source": "recorder",
        "statistic_id": entity,
        "unit_class": unit_class,
        "unit_of_measurement": unit,
    }
    return {"type": "recorder/import_statistics", "metadata": metadata, "stats": rows}


class HowTo(unittest.TestCase):
    def setUp(self):
        scratch = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.broker = Mosquitto(scratch, port=1883)
        self.addCleanup(self.broker.stop)
        self.ha = HomeAssistant(FIRST_HOUR)
        self.addCleanup(self.ha.stop)
        self.ha.connect_to_broker()
        self.ha.commands(
            statistics("sensor.house_power", "W", "power", load_at),
            statistics(
                "sensor.house_energy",
                "kWh",
                "energy",
                lambda at: (at - PAST[0]) / HOUR * 0.75,
                "sum",
            ),
            statistics(
                "sensor.solar_power", "W", "power", lambda at: 300 * (9 <= at // HOUR % 24 < 14)
            ),
            statistics(
                "sensor.nordpool", "c/kWh", None, lambda at: 4 if at // HOUR % 24 < 4 else 30
            ),
        )
        last = {
            "start_time": "2000-01-01",
            "statistic_ids": ["sensor.nordpool"],
            "period": "month",
            "types": ["mean"],
        }
        ask = "services/recorder/get_statistics?return_response"
        until(lambda: time.sleep(1) or self.ha.call(ask, last)["service_response"]["statistics"])
        self.reader = Reader(scratch)
        self.folder = self.reader.folder
        (self.folder / "token.txt").write_text(self.ha.token)
        self.blocks = blocks_of(ROOT / "docs" / "how-to" / "home-assistant.md")
        self.addCleanup(lambda: print(self.reader.run("cat home.log || true", self.blocks[0])))

    def run_shell(self, script):
        return self.reader.run(script, self.blocks[0])

    def signal_service(self, number):
        os.kill(int((self.folder / "home.pid").read_text()), number)

    def set_helper(self, name, value):
        self.ha.call(
            "services/input_number/set_value", {"entity_id": f"input_number.{name}", "value": value}
        )

    def follow_the_page(self):
        for block in self.blocks:
            if "command: true" in block.text:
                self.ha.wait_for("sensor.netwatt_battery_intent", "charge_at_least")
                self.assertEqual(self.ha.state(MODE), "Self use")
            if block.text.startswith("# automations.yaml"):
                self.ha.set_automations(block.text)
            else:
                self.reader.follow(block)
        self.ha.wait_for(MODE, "Force charge")
        self.ha.wait_for("number.inverter_power", "5000.0")
        self.ha.wait_for("sensor.netwatt_battery_power", lambda state: state in ("5", "5.0"))
        self.ha.wait_for("sensor.netwatt_health", "ok")
        self.ha.wait_for("binary_sensor.netwatt_alarm", "off")
        self.assertIn("battery", self.ha.call("states/sensor.netwatt_plan")["attributes"]["power"])

    def read_the_past(self):
        """The imported hours come back in kW, from a mean in W and from a meter in kWh."""
        hours = (
            "--set time.step=1h --set time.periods=24 --set time.start=$(date -u -d @{} +%FT%RZ)"
        )
        solve = f"netwatt solve home.yaml --json --quiet {hours.format(PAST[24])} 2>/dev/null"
        house = json.loads(self.run_shell(solve))["power"]["house"]
        self.assertEqual(house, [load_at(at) / 1000 for at in PAST[24:48]])
        for source in (
            "sensor.house_energy",
            "{statistic: sensor.house_energy}",
            "{entity: sensor.house_energy, max_silence: 1h}",
        ):
            printed = self.run_shell(f"{solve} --set 'service.sources.meter.load={source}'")
            self.assertEqual(json.loads(printed)["power"]["house"], [0.75] * 24)

    def make_trouble(self):
        # Home Assistant's events bring a change long before the sensor's next turn.
        for level in (17, 20, 23):
            began = time.monotonic()
            self.set_helper("level", level)
            until(
                lambda level=level: (
                    f"{level} %" in self.run_shell("curl -s 127.0.0.1:8099/api/v1/status")
                )
            )
            self.assertLess(time.monotonic() - began, 3)

        model, log = self.folder / "home.yaml", self.folder / "home.log"
        edits = log.read_text().count("taken over")
        impatient = "{entity: sensor.house_power, every: 1s, max_age: 3s}"
        model.write_text(model.read_text().replace("sensor.house_power", impatient))
        until(lambda: log.read_text().count("taken over") > edits, "the edit")
        self.ha.call("services/input_boolean/turn_off", {"entity_id": "input_boolean.meter_works"})
        self.ha.wait_for(MODE, "Self use")
        self.ha.wait_for("binary_sensor.netwatt_alarm", "on")
        self.ha.wait_for("sensor.netwatt_battery_power", "unknown")
        self.ha.call("services/input_boolean/turn_on", {"entity_id": "input_boolean.meter_works"})
        self.ha.wait_for(MODE, "Force charge")

        self.broker.stop()
        self.ha.wait_for(MODE, "Self use")
        self.broker.start()
        self.ha.wait_for(MODE, "Force charge")

        self.ha.stop()
        self.ha.start()
        self.ha.wait_for("sensor.netwatt_health", lambda state: state in ("ok", "safe", "alarm"))
        until(lambda: time.sleep(1) or self.ha.state("sensor.netwatt_health") == "ok", seconds=120)
        self.ha.wait_for(MODE, "Force charge")

        # The page's automation hands the battery back when netwatt cannot.
        self.signal_service(signal.SIGKILL)
        self.ha.wait_for("sensor.netwatt_battery_intent", "unavailable")
        self.ha.wait_for(MODE, "Self use")

    def test_from_home_assistant_to_a_controlled_battery(self):
        self.follow_the_page()
        self.read_the_past()
        self.make_trouble()
        self.assertNotIn(self.ha.token, (self.folder / "home.log").read_text())
        complaints = [line for line in self.ha.log().splitlines() if "netwatt" in line]
        self.assertEqual(complaints, [])


if __name__ == "__main__":
    unittest.main()
