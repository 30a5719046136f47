"""Runs the program that the environment variable NETWATT names."""

import os
import subprocess
from pathlib import Path

NETWATT = str(Path(os.environ["NETWATT"]).resolve())


def netwatt(*arguments, cwd):
    command = [NETWATT, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, timeout=300)
