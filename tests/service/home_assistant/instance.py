"""Starts and sets up the real Home Assistant, which `run` has given a network of its own."""

import json
import os
import subprocess
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

from rig import until

ROOT = Path(os.environ["HOME_ASSISTANT"])
CONFIG = ROOT / "tmp" / "config"
URL = "http://127.0.0.1:8123"

# It runs on Home Assistant's own Python, which has a client for WebSockets.
WEBSOCKET_CLIENT = """
import asyncio, json, sys, aiohttp
async def main(url, token, commands):
    async with aiohttp.ClientSession() as session, session.ws_connect(url) as socket:
        await socket.receive_json()
        await socket.send_json({"type": "auth", "access_token": token})
        await socket.receive_json()
        for number, command in enumerate(commands, 1):
            await socket.send_json({"id": number, **command})
            print(await socket.receive_str())
asyncio.run(main(*json.load(sys.stdin)))
"""


def store(key, data, version=1, minor_version=1):
    document = {"version": version, "minor_version": minor_version, "key": key, "data": data}
    (CONFIG / ".storage" / key).write_text(json.dumps(document))


class HomeAssistant:
    def __init__(self, first_hour):
        (CONFIG / ".storage").mkdir(parents=True)
        text = Path(__file__).with_name("configuration.yaml").read_text()
        (CONFIG / "configuration.yaml").write_text(text.replace("FIRST_HOUR", str(first_hour)))
        (CONFIG / "automations.yaml").write_text("[]")
        store("http", {"server_host": ["127.0.0.1"]})
        # These two would look for other machines.
        entry = {"version": 1, "data": {}, "options": {}, "source": "system", "disabled_by": "user"}
        entries = [
            entry | {"entry_id": domain, "domain": domain, "title": domain}
            for domain in ("analytics", "marketplace")
        ]
        store("core.config_entries", {"entries": entries})
        self.token = None
        self._launch()
        until(lambda: self.try_call("onboarding"), "Home Assistant")
        self._log_in()
        self._wait_until_running()

    def _launch(self):
        with (CONFIG / "output.txt").open("a") as log:
            command = ["chroot", ROOT, "/opt/hass/bin/hass", "-c", "/tmp/config", "--skip-pip"]
            self._process = subprocess.Popen(
                command, stdout=log, stderr=log, env={"PATH": os.environ["PATH"]}
            )

    def _wait_until_running(self):
        until(lambda: (self.try_call("config") or {}).get("state") == "RUNNING", "its start")

    def _log_in(self):
        client = {"client_id": URL + "/"}
        user = {
            "name": "Owner",
            "username": "owner",
            "password": "only-for-tests",
            "language": "en",
        }
        code = self.call("onboarding/users", client | user)["auth_code"]
        form = urllib.parse.urlencode(client | {"grant_type": "authorization_code", "code": code})
        with urllib.request.urlopen(URL + "/auth/token", form.encode()) as answer:
            self.token = json.load(answer)["access_token"]
        (self.token,) = self.commands(
            {"type": "auth/long_lived_access_token", "client_name": "netwatt", "lifespan": 1}
        )

    def stop(self):
        self._process.terminate()
        self._process.wait()

    def start(self):
        self._launch()
        self._wait_until_running()

    def log(self):
        return (CONFIG / "output.txt").read_text()

    def call(self, path, data=None):
        headers = {"Authorization": f"Bearer {self.token}"} if self.token else {}
        body = None if data is None else json.dumps(data).encode()
        request = urllib.request.Request(f"{URL}/api/{path}", body, headers)
        with urllib.request.urlopen(request, timeout=60) as answer:
            return json.load(answer)

    def try_call(self, path):
        try:
            return self.call(path)
        except (urllib.error.URLError, ConnectionError):
            time.sleep(0.5)
            return None

    def commands(self, *commands):
        printed = subprocess.run(
            ["chroot", ROOT, "/opt/hass/bin/python", "-c", WEBSOCKET_CLIENT],
            input=json.dumps([URL + "/api/websocket", self.token, commands]),
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        ).stdout
        answers = [json.loads(line) for line in printed.splitlines()]
        assert all(answer["success"] for answer in answers), answers
        return [answer["result"] for answer in answers]

    def connect_to_broker(self):
        flow = self.call("config/config_entries/flow", {"handler": "mqtt"})["flow_id"]
        other = {"set_client_cert": False, "set_ca_cert": "off", "transport": "tcp"}
        broker = {"broker": "127.0.0.1", "port": 1883, "protocol": "5", "other_settings": other}
        assert self.call(f"config/config_entries/flow/{flow}", broker)["type"] == "create_entry"

    def set_automations(self, text):
        (CONFIG / "automations.yaml").write_text(text)
        self.call("services/automation/reload", {})

    def state(self, entity):
        return (self.try_call(f"states/{entity}") or {}).get("state")

    def wait_for(self, entity, fits):
        """`fits` is a state, or a function of one."""
        is_met = fits if callable(fits) else lambda state: state == fits
        until(lambda: time.sleep(0.1) or is_met(self.state(entity)), f"{entity} to be {fits}")
