"""A stand-in for Home Assistant's REST API and for a web site, on loopback.

tests/service/home_assistant checks the same calls against the real one.
"""

import json
import threading
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

from rig import Rig

TOKEN = "token-of-home-assistant-4711"


def iso(seconds):
    return datetime.fromtimestamp(seconds, UTC).isoformat()


def seconds_of(text):
    return datetime.fromisoformat(text).timestamp()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True
    wbufsize = -1

    def log_message(self, *_):
        pass

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        status, answer = self.server.answer(self.path, self.headers, body and json.loads(body))
        text = (answer if isinstance(answer, str) else json.dumps(answer)).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(text)))
        self.end_headers()
        self.wfile.write(text)

    def do_POST(self):
        self.do_GET()


class StandIn(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.entities = {}
        self.hourly = {}  # By entity, {start in seconds: {mean or change}}.
        self.changes = {}  # By entity, [(seconds, state)].
        self.actions = {}  # By name, a function of the data that gives the answer.
        self.pages = {}  # By path, a function of the query and the headers.
        self.writes = []
        self.deaf = set()  # Entities that ignore what they are set to.
        self.reported = 0
        self.is_down = False
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def handle_error(self, *_):
        """A service that is killed leaves its requests unfinished."""

    def close(self):
        self.shutdown()
        self.server_close()

    def set(self, entity, state, unit=None, **attributes):
        attributes |= {"unit_of_measurement": unit} if unit else {}
        self.entities[entity] = {"state": str(state), "attributes": attributes}

    def answer(self, target, headers, data):
        parts = urlsplit(target)
        query = {key: values[0] for key, values in parse_qs(parts.query).items()}
        if parts.path in self.pages:
            return self.pages[parts.path](query, headers)
        if self.is_down:
            return 502, "Bad Gateway"
        if headers.get("Authorization") != f"Bearer {TOKEN}":
            return 401, "401: Unauthorized"
        match unquote(parts.path).removeprefix("/core").split("/")[2:]:
            case ["states", entity] if entity in self.entities:
                return 200, self.entities[entity]
            case ["states", _]:
                return 404, {"message": "Entity not found."}
            case ["template"]:
                return 200, str(self.reported)
            case ["history", "period", start]:
                return 200, self.history(query["filter_entity_id"], start, query["end_time"])
            case ["services", "recorder", "get_statistics"]:
                return 200, {"service_response": {"statistics": self.statistics(data)}}
            case ["services", domain, name] if f"{domain}.{name}" in self.actions:
                answer = self.actions[f"{domain}.{name}"](data)
                return (200, {"service_response": answer}) if answer else (400, {"message": "No"})
            case ["services", _, name]:
                return 200, self.command(name, data)
        return 404, "404: Not Found"

    def history(self, entity, start, end):
        start, end = seconds_of(start), seconds_of(end)
        changes = self.changes.get(entity, [])
        before = [(start, state) for at, state in changes if at <= start][-1:]
        rows = before + [(at, state) for at, state in changes if start < at < end]
        return [[{"state": str(state), "last_changed": iso(at)} for at, state in rows]] * bool(rows)

    def statistics(self, data):
        (entity,) = data["statistic_ids"]
        start, end = seconds_of(data["start_time"]), seconds_of(data["end_time"])
        rows = [
            {"start": iso(at), "end": iso(at + 3600)} | {key: row.get(key) for key in data["types"]}
            for at, row in self.hourly.get(entity, {}).items()
            if start <= at <= end - 3600 and data["period"] == "hour"
        ]
        return {entity: rows} if rows else {}

    def command(self, name, data):
        entity = data["entity_id"]
        state = data.get("value", data.get("option", name.removeprefix("turn_")))
        self.writes.append((entity, state))
        if entity in self.entities and entity not in self.deaf:
            self.entities[entity]["state"] = str(state)
        return []


class RigWithStandIn(Rig):
    def setUp(self):
        super().setUp()
        self.ha = StandIn()
        self.addCleanup(self.ha.close)
        self.variables = {"HOME_ASSISTANT_TOKEN": TOKEN}

    def section(self, **keys):
        return {"home_assistant": {"url": self.ha.url}} | keys
