"""Copies out every bundled example, and runs the commands in its first lines."""

import shlex
import tempfile
import unittest
from pathlib import Path

from program import netwatt


class Examples(unittest.TestCase):
    def test_every_example_runs_as_it_says(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        names = [line.split()[0] for line in netwatt("example", cwd=folder).stdout.splitlines()]
        self.assertIn("home", names)
        for name in names:
            self.assertEqual(netwatt("example", name, cwd=folder).returncode, 0)
            lines = (folder / name / "model.yaml").read_text(encoding="utf-8").splitlines()
            commands = [
                shlex.split(line[1:])[1:] for line in lines if line.startswith("#   netwatt")
            ]
            self.assertTrue(commands, f"{name} does not say how to run it")
            for command in [["check", "model.yaml"], *commands]:
                with self.subTest(f"{name}: {shlex.join(command)}"):
                    done = netwatt(*command, cwd=folder / name)
                    self.assertEqual(done.returncode, 0, done.stderr)


if __name__ == "__main__":
    unittest.main()
