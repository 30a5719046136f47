"""The `netwatt` command. It stands outside the package so as to start without NumPy."""

import importlib.util
import os
import signal
import sys
from pathlib import Path


def find_time_zones() -> None:
    """Points the engine to the tzdata package, on a system that has no time zones of its own."""
    if "TZDIR" in os.environ or Path("/usr/share/zoneinfo/Europe/Berlin").is_file():
        return
    if (spec := importlib.util.find_spec("tzdata")) and spec.origin:
        os.environ["TZDIR"] = str(Path(spec.origin).with_name("zoneinfo"))


def main() -> None:
    find_time_zones()
    program = Path(__file__).parent / "netwatt" / "bin" / "netwatt"
    # Python ignores these, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    os.execv(program, ["netwatt", *sys.argv[1:]])
