import json
import subprocess

import pytest


@pytest.fixture
def run(tmp_path):
    """Runs a command in the test's folder, and returns what it printed."""

    def run_command(*command, status=0, env=None):
        words = list(map(str, command))
        done = subprocess.run(words, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run_command


@pytest.fixture
def check_program(run, tmp_path):
    """Checks that a `netwatt` solves bundled examples, with the HiGHS that is under `folder`."""

    def check(program, folder):
        run(program, "example", "three_bus")
        result = json.loads(run(program, "solve", "three_bus/model.yaml", "--json"))
        assert result["cost"] == pytest.approx(3582)  # Moehle et al., Dynamic Energy Management
        run(program, "example", "day_ahead")
        trace = run(program, "solve", "day_ahead/model.yaml", env={"LD_DEBUG": "libs"})
        loaded = [line for line in trace.splitlines() if "calling init" in line]
        assert any("libhighs" in line and str(folder) in line for line in loaded)

    return check
