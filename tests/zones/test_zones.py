"""Every time zone against Python's zoneinfo, from the system's files and from PyPI's slim ones."""

import io
import itertools
import os
import struct
import subprocess
import tempfile
import unittest
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import tzdata

SYSTEM = Path("/usr/share/zoneinfo")
PYPI = Path(tzdata.__file__).with_name("zoneinfo")
EPOCH = datetime(1970, 1, 1)
DAY = 86400


def days(first_year, last_year, step):
    start, end = (datetime(first_year, 1, 2), datetime(last_year, 12, 30))
    return range((start - EPOCH).days * DAY, (end - EPOCH).days * DAY, step * DAY)


# Lists of changes end between 1996 and 2087, and the rules repeat 400 years after that.
STRETCHES = [days(1880, 1990, 500), days(1995, 2040, 120), days(2024, 2028, 25)]
STRETCHES += [days(year, year, 90) for year in (1, 2087, 2088, 2100, 2398, 2409, 2439, 5000, 9999)]


def offset(zone, moment):
    return int(datetime.fromtimestamp(moment, zone).utcoffset().total_seconds())


def first_change(zone, low, high):
    before = offset(zone, low)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if offset(zone, middle) == before else (low, middle)
    return high


def moment_showing(zone, reading):
    local = (EPOCH + timedelta(seconds=reading)).replace(tzinfo=zone)
    first, second = (int(local.replace(fold=fold).timestamp()) for fold in (0, 1))
    return first if first <= second else first_change(zone, second, first)


def telling_times(zone):
    """Moments at the changes of the clock, and readings at both ends of each gap or overlap."""
    for stretch in STRETCHES:
        yield stretch[0]
        offsets = [(moment, offset(zone, moment)) for moment in stretch]
        for (low, before), (high, after) in itertools.pairwise(offsets):
            if before != after:
                change = first_change(zone, low, high)
                for edge in (change, change + before, change + after):
                    yield from (edge - 1, edge)


def probe(folder, times_by_name):
    lines = "".join(
        f"{name} {' '.join(map(str, times))}\n" for name, times in times_by_name.items()
    )
    environment = os.environ | {"TZDIR": str(folder)}
    output = subprocess.check_output(
        os.environ["ZONE_PROBE"], input=lines.encode(), env=environment
    )
    answers = [list(map(int, line.split())) for line in output.splitlines()]
    return dict(zip(times_by_name, answers, strict=True))


def file_with_only(rule):
    block = b"TZif3" + bytes(15) + struct.pack(">6l", 0, 0, 0, 0, 1, 1) + bytes(7)
    return 2 * block + f"\n{rule}\n".encode()


class Zones(unittest.TestCase):
    def check_every_zone(self, folder):
        times, expected, by_content = {}, {}, {}
        for file in filter(Path.is_file, folder.rglob("*")):
            name, content = str(file.relative_to(folder)), file.read_bytes()
            if not name[0].isupper() or not content.startswith(b"TZif"):
                continue
            if content not in by_content:
                zone = ZoneInfo.from_file(io.BytesIO(content))
                asked = list(telling_times(zone))
                pairs = ((t + offset(zone, t), moment_showing(zone, t)) for t in asked)
                by_content[content] = asked, list(itertools.chain(*pairs))
            times[name], expected[name] = by_content[content]
        self.assertGreater(len(times), 400)
        found = probe(folder, times)
        self.assertEqual([name for name in times if found[name] != expected[name]], [])

    def test_the_files_of_the_system(self):
        self.check_every_zone(SYSTEM)

    def test_the_files_from_pypi(self):
        self.check_every_zone(PYPI)

    def test_rules_by_the_day_of_the_year(self):
        leap_day = (datetime(2032, 2, 29, 12) - EPOCH) // timedelta(seconds=1)
        times = [leap_day - DAY, leap_day, leap_day + DAY]
        rules = {
            "March": ("AAA0BBB,J60,J300", [0, 0, 3600]),
            "Leap": ("AAA0BBB,59,300", [0, 3600, 3600]),
            "Always": ("AAA0BBB,0/0,J365/25", [3600, 3600, 3600]),
        }
        with tempfile.TemporaryDirectory() as folder:
            for name, (rule, offsets) in rules.items():
                Path(folder, name).write_bytes(file_with_only(rule))
                clocks = probe(folder, {name: times})[name][::2]
                self.assertEqual([c - t for c, t in zip(clocks, times, strict=True)], offsets, name)

    def test_a_file_that_is_cut_short_is_no_zone(self):
        whole = (PYPI / "America/Nuuk").read_bytes()
        with tempfile.TemporaryDirectory() as folder:
            for size in range(len(whole) + 1):
                Path(folder, f"Cut{size}").write_bytes(whole[:size])
            found = probe(folder, {f"Cut{size}": [0] for size in range(len(whole) + 1)})
        self.assertEqual([name for name in found if found[name]], [f"Cut{len(whole)}"])


if __name__ == "__main__":
    unittest.main()
