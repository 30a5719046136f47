"""The routes, and what guards them."""

import base64
import json
import socket
import time
import unittest

import jsonschema
from rig import NOON, Rig, home

TOKEN = "a-token-of-some-length"


def connect(service):
    return socket.create_connection(("127.0.0.1", service.port), timeout=30)


class Routes(Rig):
    def test_the_plan_is_that_of_step_and_follows_measurements(self):
        service = self.serve(home())
        self.assertEqual(service.request("/healthz"), (200, {"health": "ok"}))
        self.assertAlmostEqual(service.request("/api/v1/plan")[1]["set_points"]["battery"], 3, 5)
        self.assertEqual(service.post({"battery.energy": 1})[0], 200)
        plan = service.request("/api/v1/plan")[1]
        self.assertAlmostEqual(plan["set_points"]["battery"], 2, 5)
        step = ["step", "model.yaml", "--state", "other", "--set", f"time.start={NOON}"]
        done = self.netwatt(*step, "--at", NOON, "--measured", "battery.energy=1")
        self.assertEqual(plan["power"], json.loads(done.stdout)["power"])

    def test_a_plan_starts_at_the_present_moment(self):
        service = self.serve(home())
        service.set_clock("2026-06-01T12:45")
        for written in (2, "20 %", "2000 Wh", {"value": 0.002, "unit": "MWh"}):
            status = service.post({"battery.energy": written})[1]
            self.assertAlmostEqual(status["set_points"]["battery"]["power"], 4, 5)

    def test_wrong_measurements_change_nothing(self):
        service = self.serve(home())
        for body, said in [
            ({"battery.energy": 1, "batery.energy": 1}, "Did you mean 'battery.energy'?"),
            ({"battery.energy": 85}, "not in per cent"),
            ({"battery.energy": -4}, "cannot be negative"),
            ({"battery.energy": "140 %"}, "140%"),
            ({"battery.energy": "4 kW"}, "kWh is needed"),
            ({"battery.energy": "1,5"}, "no number"),
            ({"battery.energy": None}, "no value"),
            ({"battery.energy": [1]}, "neither a number"),
            ('{"battery.energy": 1, "battery.energy": 2}', "twice"),
            ('{"battery.energy": NaN}', "JSON map"),
            ("[" * 100_000, "JSON map"),
            ("", "JSON map"),
        ]:
            with self.subTest(said):
                status, answer = service.post(body)
                self.assertEqual(status, 400)
                self.assertIn(said, answer["error"])
                self.assertAlmostEqual(service.power(), 3, 5)

    def test_answers_fit_the_published_description(self):
        service = self.serve(home(service={"sources": {"battery.energy": {"post": True}}}))
        document = service.request("/openapi.json")[1]
        for expected in (503, 200):
            self.assertEqual(service.request("/api/v1/plan")[0], expected)
            for path, methods in document["paths"].items():
                if "get" in methods:
                    status, answer = service.request(path)
                    (content,) = methods["get"]["responses"][str(status)]["content"].values()
                    jsonschema.validate(
                        answer, content["schema"] | {"components": document["components"]}
                    )
            service.post({"battery.energy": 1})

    def test_metrics(self):
        model = home()
        model["devices"]['a "b"\\'] = model["devices"].pop("battery")
        lines = self.serve(model).request("/metrics")[1].splitlines()
        values = dict(line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        self.assertAlmostEqual(
            float(values[r'netwatt_set_point_watts{device="a \"b\"\\"}']), 3000, 2
        )
        self.assertEqual((values["netwatt_running"], values["netwatt_plans_total"]), ("1", "1"))

    def test_no_route_gives_a_file(self):
        service = self.serve(home())
        for path in (
            "/model.yaml",
            "/site.state",
            "/../model.yaml",
            "/api/v1/plan/../../../log.txt",
        ):
            self.assertEqual(service.request(path)[0], 404)
        self.assertEqual(service.request("/api/v1/measurements")[0], 405)
        self.assertEqual(service.request("/api/v1/plan", "{}")[0], 405)
        self.assertEqual(service.request("/healthz", method="HEAD"), (200, ""))

    def test_examples_run_at_once(self):
        for name, is_over in (("live_home", False), ("dynamic_tariff", True)):
            self.folder /= name
            self.folder.mkdir()
            self.netwatt("example", name)
            self.folder /= name
            status = self.serve(at=None).status()
            self.assertEqual(status["health"], "ok")
            self.assertEqual("the clock was set back" in str(status["warnings"]), is_over)


class Guards(Rig):
    def test_other_pages_cannot_use_it(self):
        service = self.serve(home())
        own = f"127.0.0.1:{service.port}"
        for headers, status in [
            ({"Host": "other.example"}, 403),
            ({"Host": "127.0.0.1.other.example"}, 403),
            ({"Host": "other.example", "Origin": "http://other.example"}, 403),
            ({"Origin": "http://other.example"}, 403),
            ({"Origin": "http://127.0.0.1:1"}, 403),
            ({"Origin": "null"}, 403),
            ({"Sec_Fetch_Site": "cross-site"}, 403),
            ({"Content_Type": "text/plain"}, 415),
        ]:
            self.assertEqual(service.post({"battery.energy": 1}, **headers)[0], status, headers)
        self.assertEqual(service.request("/api/v1/plan", Host="other.example")[0], 403)
        self.assertAlmostEqual(service.power(), 3, 5)
        for headers in ({"Origin": f"http://{own}"}, {"Host": "localhost:80"}, {"Host": "[::1]"}):
            self.assertEqual(service.post({"battery.energy": 1}, **headers)[0], 200, headers)

    def test_a_token_guards_all_but_the_health(self):
        (self.folder / "token").write_text(TOKEN + "\n")
        service = self.serve(home(), "--token-file", "token")
        basic = "Basic " + base64.b64encode(f"anyone:{TOKEN}".encode()).decode()
        for path in ("/", "/plan.html", "/metrics", "/api/v1/plan", "/api/v1/status"):
            for wrong in ("", "Bearer", f"Bearer {TOKEN[:-1]}", f"Bearer {TOKEN * 2}", TOKEN):
                self.assertEqual(service.request(path, Authorization=wrong)[0], 401)
            for right in (f"Bearer {TOKEN}", basic):
                status, answer = service.request(path, Authorization=right, Host="home.example")
                self.assertEqual(status, 200)
                self.assertNotIn(TOKEN, str(answer))
        self.assertEqual(service.request("/healthz")[0], 200)
        self.assertEqual(service.post({"battery.energy": 1})[0], 401)
        elsewhere = {"Authorization": basic, "Origin": "http://other.example"}
        self.assertEqual(service.post({"battery.energy": 1}, **elsewhere)[0], 403)

    def test_a_trusted_proxy_may_only_look(self):
        for proxy, status in (("127.0.0.1", 200), ("127.0.0.2", 401)):
            service = self.serve(home(), "--trust-proxy", proxy, NETWATT_TOKEN=TOKEN)
            self.assertEqual(service.request("/")[0], status)
            self.assertEqual(service.post({"battery.energy": 1})[0], 401)
            service.stop()

    def test_beyond_loopback_it_needs_a_token(self):
        # There is no model, so it could not start to listen even if this check let it pass.
        self.write("")
        serve = ["serve", "model.yaml", "--state", "site.state", "--listen"]
        for token in ("", "short"):
            done = self.netwatt(*serve, "0.0.0.0:8099", NETWATT_TOKEN=token)
            self.assertEqual(done.returncode, 2)
            self.assertIn("needs a token", done.stderr)
        self.assertIn("an IP address and a port", self.netwatt(*serve, "8099").stderr)

    def test_bodies_connections_and_slow_clients_are_limited(self):
        service = self.serve(home())
        self.assertEqual(service.post('{"battery.energy": 1}'.ljust(1_000_000))[0], 200)
        self.assertEqual(service.post('{"battery.energy": 2}'.ljust(1_000_001))[0], 413)
        chunks = (b" " * 100_000 for _ in range(11))
        self.assertEqual(service.post(chunks)[0], 413)
        self.assertEqual(service.request("/", Padding="x" * 9000)[0], 431)
        idle = [self.enterContext(connect(service)) for _ in range(40)]
        self.assertEqual(service.request("/healthz")[0], 200)
        self.assertEqual(idle[0].recv(1), b"")

        slow = self.enterContext(connect(service))
        slow.sendall(b"GET / HTTP/1.1\r\nPadding: ")
        with self.assertRaises(OSError):
            for _ in range(300):
                slow.sendall(b"x")
                time.sleep(0.1)


if __name__ == "__main__":
    unittest.main()
