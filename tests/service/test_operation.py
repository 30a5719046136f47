"""What is published, and what happens when things go wrong."""

import subprocess
import unittest

from mqtt import Client
from rig import Rig, home, until

from program import NETWATT

SET_POINT = "netwatt/set_point/battery"


def has_power(power):
    return lambda message: abs((message.json["power"] or 0) - power) < 1e-5


class WithBroker(Rig):
    def setUp(self):
        super().setUp()
        self.mosquitto = self.broker()
        self.client = self.listen()
        self.client.publish("charge", 1, retain=True)
        self.model = home(
            service={
                "mqtt": {"host": "127.0.0.1", "port": self.mosquitto.port},
                "sources": {"battery.energy": {"topic": "charge", "unit": "kWh"}},
            }
        )

    def listen(self):
        client = Client(self.mosquitto.port)
        self.addCleanup(client.close)
        return client

    def test_set_points_expire_and_are_never_retained(self):
        service = self.serve(self.model)
        point = self.client.last(SET_POINT, has_power(2)).json
        self.assertEqual(point["intent"], "charge_at_least")
        self.assertEqual(point["until"], "2026-06-01T13:00:00+02:00")
        config = self.client.last("homeassistant/device/netwatt/config").json
        for component in config["components"].values():
            self.assertEqual(component["expire_after"], 90)
            self.client.last(component["state_topic"])
        plan = self.client.last("netwatt/plan", lambda message: "power" in message.json).json
        self.assertEqual(plan["power"], {"battery": [2, -1, -1, -1]})

        service.kill()
        self.client.last("netwatt/availability", lambda message: message.text == "offline")
        late = self.listen()
        late.publish("end", "")
        late.last("end")
        self.assertEqual(
            {message.topic for message in late.messages if message.is_retained},
            {"charge", "netwatt/availability", "homeassistant/device/netwatt/config"},
        )

    def test_it_announces_itself_again_to_a_restarted_home_assistant(self):
        service = self.serve(self.model)
        self.client.last("netwatt/cost")
        self.client.messages.clear()
        self.client.publish("homeassistant/status", "online")
        self.client.last("homeassistant/device/netwatt/config")
        self.client.last(SET_POINT, has_power(2))
        service.stop()
        self.client.last("netwatt/availability", lambda message: message.text == "offline")

    def test_stale_data_lead_to_safe_mode_until_they_return(self):
        service = self.serve(self.model)
        service.set_clock("2026-06-01T12:15")
        self.assertEqual(service.status()["health"], "ok")
        service.set_clock("2026-06-01T12:30")
        point = self.client.last(SET_POINT, lambda message: message.json["intent"] == "safe").json
        self.assertIsNone(point["power"])
        self.assertIn(
            "battery.energy (topic charge) has given no value for over 15min",
            service.alarms()["source"],
        )
        self.assertEqual(service.request("/healthz"), (503, {"health": "safe"}))
        self.assertNotIn("set_points", service.request("/api/v1/plan")[1])
        self.client.publish("charge", 2.5)
        self.client.last(SET_POINT, has_power(1))
        self.assertEqual(service.alarms(), {})

    def test_an_optional_source_may_fall_silent(self):
        self.model["service"]["sources"]["battery.energy"]["optional"] = True
        service = self.serve(self.model)
        service.set_clock("2026-06-01T13:00")
        self.assertAlmostEqual(
            service.request("/api/v1/plan")[1]["state"]["battery.energy"][-1], 0, 5
        )
        self.assertTrue(service.status()["sources"][0]["stale"])

    def test_a_lost_broker_leads_to_safe_mode_until_it_returns(self):
        service = self.serve(self.model)
        self.mosquitto.stop()
        seconds = iter(range(10, 900))

        def has_alarm():
            service.set_clock("2026-06-01T12:{:02}:{:02}".format(*divmod(next(seconds), 60)))
            return "broker" in service.alarms()

        until(has_alarm)
        self.assertIsNone(service.power())
        self.mosquitto.start()
        self.listen().last(SET_POINT, lambda message: message.json["power"])
        self.assertEqual(service.alarms(), {})

    def test_a_password(self):
        passwords = self.folder / "passwords"
        subprocess.run(["mosquitto_passwd", "-b", "-c", passwords, "me", "opensesame"], check=True)
        broker = self.broker(settings=f"password_file {passwords}")
        self.write(home(service={"mqtt": {"host": "127.0.0.1", "port": broker.port, "user": "me"}}))
        self.assertEqual(
            self.netwatt("check", "model.yaml", MQTT_PASSWORD="opensesame").returncode, 0
        )
        self.assertIn(
            "not authorised", self.netwatt("check", "model.yaml", MQTT_PASSWORD="x").stderr
        )

    def test_tls_trusts_only_the_certificate_that_it_is_given(self):
        for name in ("broker", "other"):
            make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
            make += f" -subj /CN={name} -addext subjectAltName=IP:127.0.0.1"
            make += f" -keyout {name}.key -out {name}.pem"
            subprocess.run(make.split(), cwd=self.folder, check=True, capture_output=True)
        files = f"certfile {self.folder}/broker.pem\nkeyfile {self.folder}/broker.key"
        broker = self.broker(settings=f"allow_anonymous true\n{files}")
        for trust, status in (
            ({"ca_file": "broker.pem"}, 0),
            ({"ca_file": "other.pem"}, 2),
            ({"tls": True}, 2),
        ):
            self.write(home(service={"mqtt": {"host": "127.0.0.1", "port": broker.port} | trust}))
            done = self.netwatt("check", "model.yaml")
            self.assertEqual(done.returncode, status, done.stderr)


class FromFiles(Rig):
    def test_a_kill_loses_no_state(self):
        service = self.serve(home())
        service.set_clock("2026-06-01T12:30")
        service.post({"battery.energy": 2.5})
        service.kill()
        # At the 1 kW that it was told, the battery has 2.75 kWh by now.
        self.assertAlmostEqual(self.serve(at="2026-06-01T12:45").power(), 1, 5)

    def test_one_state_has_one_service(self):
        self.serve(home())
        done = self.netwatt(
            "serve", "model.yaml", "--state", "site.state", "--listen", "127.0.0.1:0"
        )
        self.assertEqual(done.returncode, 2)
        self.assertIn("cannot lock", done.stderr)

    def test_a_bad_edit_leaves_the_old_model_running(self):
        service = self.serve(home())
        impossible = home()
        impossible["devices"]["battery"]["energy_min"] = 20
        for edit, said in (("devices: [", "not valid YAML"), (impossible, "energy_min")):
            self.write(edit)
            until(lambda said=said: said in service.alarms().get("model", ""), said)
            self.assertEqual(service.request("/healthz"), (200, {"health": "alarm"}))
            self.assertAlmostEqual(
                service.post({"battery.energy": 1})[1]["set_points"]["battery"]["power"], 2, 5
            )
        better = home()
        better["devices"]["house"]["power"] = 1.5
        self.write(better)
        service.wait_for("ok")
        self.assertAlmostEqual(service.power(), 3.5, 5)

    def test_no_plan_leads_to_safe_mode_until_the_file_is_fresh(self):
        def write_prices(day):
            rows = [f"2026-06-{day} {12 + i}:00,{price}" for i, price in enumerate([1, 5, 5, 5])]
            (self.folder / "prices.csv").write_text("\n".join(["time,price", *rows]))

        model = home(data={"market": "prices.csv"})
        model["devices"]["grid"]["buy_price"] = "market.price"
        write_prices("01")
        service = self.serve(model, at="2026-06-02T12:00")
        self.assertIn("'market.price' has no value for 2026-06-02T12:00", service.alarms()["plan"])
        write_prices("02")
        service.wait_for("ok")
        self.assertAlmostEqual(service.power(), 3, 5)

    def test_other_commands_load_no_network_library(self):
        loaded = subprocess.run(["ldd", NETWATT], capture_output=True, text=True, check=True).stdout
        self.assertIn("libyaml-cpp", loaded)
        self.assertNotRegex(loaded, "curl|mosquitto|sqlite|ssl")


if __name__ == "__main__":
    unittest.main()
