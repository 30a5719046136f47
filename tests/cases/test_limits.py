"""Input past a limit is refused quickly and in little memory, and no number overflows."""

import csv
import json
import os
import resource
import struct
import subprocess
import tempfile
import unittest
import zipfile
from pathlib import Path

from program import NETWATT, netwatt

MEMORY_CAP = 512 << 20
PROCESSOR_SECONDS_CAP = 20
LOAD = "{type: fixed_load, net: a, power: 1}"
SITE = f"devices:\n  load: {LOAD}\n  supply: {{type: generator, net: a}}\n"


def set_caps():
    resource.setrlimit(resource.RLIMIT_CPU, (PROCESSOR_SECONDS_CAP, PROCESSOR_SECONDS_CAP))
    if os.environ.get("NETWATT_SANITIZE") != "1":  # AddressSanitizer reserves terabytes.
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


class Limits(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, text):
        (self.folder / name).write_text(text)

    def assert_refused(self, model, *words):
        if model is not None:
            self.write("model.yaml", model)
        command = [NETWATT, "solve", "model.yaml", "--threads", "1"]
        done = subprocess.run(
            command, cwd=self.folder, capture_output=True, text=True, preexec_fn=set_caps
        )
        self.assertEqual(done.returncode, 2, done.stderr)
        self.assertLess(len(done.stderr), 1000)
        for word in words:
            self.assertIn(word, done.stderr)

    def test_file_size(self):
        for name in ("model.yaml", "big.csv"):
            with (self.folder / name).open("wb") as sparse:
                sparse.truncate(2 << 30)
        self.assert_refused(None, "limit of 256 MiB")
        self.assert_refused("data: {t: big.csv}\n" + SITE, "limit of 1024 MiB")

    def test_columns(self):
        self.write("wide.csv", "x" + "," * 20_000_000 + "\n1\n")
        self.assert_refused("data: {t: {file: wide.csv, separator: comma}}\n" + SITE, "columns")

    def test_unpacked_workbook(self):
        with zipfile.ZipFile(self.folder / "t.xlsx", "w") as archive:
            archive.writestr("xl/workbook.xml", "<workbook/>")
        content = bytearray((self.folder / "t.xlsx").read_bytes())
        unpacked_size_at = content.index(b"PK\x01\x02") + 24
        struct.pack_into("<I", content, unpacked_size_at, 3 << 30)
        (self.folder / "t.xlsx").write_bytes(content)
        self.assert_refused("data: {t: t.xlsx}\n" + SITE, "limit of 256 MiB")

    def test_nesting(self):
        for opening in ("[", "{a: ", "- "):
            self.assert_refused("devices:\n  " + opening * 5_000_000, "64 deep")

    def test_aliases(self):
        levels = [f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(20)]
        self.assert_refused("a0: &a0 [1]\n" + "".join(levels), "aliases")

    def test_groups_within_groups(self):
        self.write("rows.csv", "name\n" + "".join(f"r{i}\n" for i in range(1000)))
        device = LOAD
        for _ in range(3):
            device = f"{{type: group, for_each: rows.csv, devices: {{d: {device}}}}}"
        self.assert_refused(f"devices: {{d: {device}}}", "1000000000 devices")

    def test_periods(self):
        self.assert_refused("time: {periods: 1e9}\n" + SITE, "5000000")
        self.assert_refused(
            "time: {start: 2000-01-01, end: 3000-01-01, step: 1s}\n" + SITE, "limit"
        )
        self.write(
            "far.csv", "time,x\n2000-01-01 00:00:00,1\n2000-01-01 00:00:01,1\n2999-01-01,1\n"
        )
        self.assert_refused(
            "data: {t: far.csv}\n" + SITE.replace("power: 1", "power: t.x"), "limit"
        )

    def test_scenarios(self):
        chances = ", ".join(f"s{i}: 0.00005" for i in range(20_000))
        self.assert_refused(f"scenarios: {{probabilities: {{{chances}}}}}\n" + SITE, "10000")

    def test_devices_times_periods(self):
        loads = "".join(f"  load{i}: {LOAD}\n" for i in range(1000))
        self.assert_refused("time: {periods: 1000000}\n" + SITE + loads, "limit of")

    def test_numbers_that_are_not_finite(self):
        self.write("t.csv", "x,y,z\ninf,1e999,1e29\n")
        for power in (".nan", ".inf", "1e999", "1e300", "[.inf]", "t.x", "t.y"):
            model = "data: {t: t.csv}\n" + SITE.replace("power: 1", f"power: {power}")
            self.assert_refused(model, "model.yaml:3" if power != "t.y" else "t.csv:2")
        scaled = SITE.replace("power: 1", "power: {column: t.z, scale: 1e29}")
        self.assert_refused("data: {t: t.csv}\n" + scaled, "model.yaml:3")

    def test_products_that_overflow(self):
        store = "  store: {type: storage, net: a, energy_max: 1, discharge_efficiency: 1e-320}\n"
        self.assert_refused(SITE + store, "store")

    def test_names_stay_text_in_a_spreadsheet(self):
        names = ["=1+1", "+x", "-x", "@x", " =x", 'a,"b"']
        self.write("model.yaml", SITE + "".join(f"  {json.dumps(x)}: {LOAD}\n" for x in names))
        self.assertEqual(
            netwatt("solve", "model.yaml", "--out", "o", cwd=self.folder).returncode, 0
        )
        header = next(csv.reader((self.folder / "o" / "power.csv").read_text().splitlines()))
        self.assertEqual(header[3:], [f"'{x}" for x in names[:-1]] + names[-1:])


if __name__ == "__main__":
    unittest.main()
