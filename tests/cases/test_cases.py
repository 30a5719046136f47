"""Runs the models in this folder's YAML files, whose answers are worked out by hand.

A file holds several models, parted by `---`. Each model's comments say what must come out:

    # given: ARGUMENTS      the lines below run `netwatt solve MODEL ARGUMENTS` (at first, none);
                            a word before them, such as simulate, replaces solve
    # expect: {PATH: VALUE} values in the JSON result; in a path, > parts the keys
    # exit N: WORDS | WORDS the exit status, and what standard error must hold
"""

import json
import shlex
import shutil
import tempfile
import unittest
from pathlib import Path

from program import netwatt

FOLDER = Path(__file__).parent


def checks_of(model):
    """Groups a model's expectations by the arguments that they are for."""
    runs = {}
    arguments = ""
    for line in model.splitlines():
        kind, _, rest = line.removeprefix("# ").partition(":")
        if line.startswith("# given:"):
            arguments = rest
        elif line.startswith(("# expect:", "# exit ")):
            runs.setdefault(arguments, []).append((kind, rest.strip()))
    return runs


class Cases(unittest.TestCase):
    def assert_matches(self, found, expected, path):
        if isinstance(expected, list):
            self.assertEqual(len(found), len(expected), path)
            for one, other in zip(found, expected, strict=True):
                self.assert_matches(one, other, f"{path} is {found}")
        elif isinstance(expected, float):
            self.assertAlmostEqual(found, expected, delta=2e-6 * max(1, abs(expected)), msg=path)
        else:  # A whole number must come out clean.
            self.assertEqual(found, expected, path)

    def check(self, folder, name, arguments, checks):
        words = shlex.split(arguments)
        command = words.pop(0) if words and words[0].isalpha() else "solve"
        done = netwatt(command, name, "--json", *words, cwd=folder)
        status = next((int(kind[5:]) for kind, _ in checks if kind != "expect"), 0)
        self.assertEqual(done.returncode, status, done.stderr)
        for kind, text in checks:
            if kind != "expect":
                for words in text.split("|"):
                    self.assertIn(words.strip(), done.stderr)
                continue
            for path, expected in json.loads(text).items():
                found = json.loads(done.stdout)
                for key in path.split(">"):
                    found = found[int(key) if isinstance(found, list) else key]
                self.assert_matches(found, expected, path)

    def test_every_model(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        shutil.copytree(FOLDER / "data", folder, dirs_exist_ok=True)
        files = sorted(FOLDER.glob("*.yaml"))
        self.assertTrue(files)
        for file in files:
            line = 1
            for model in file.read_text(encoding="utf-8").split("---\n"):
                (folder / "model.yaml").write_text(model, encoding="utf-8")
                runs = checks_of(model)
                self.assertTrue(runs, f"{file.name}:{line} expects nothing")
                for arguments, checks in runs.items():
                    with self.subTest(f"{file.name}:{line}{arguments}"):
                        self.check(folder, "model.yaml", arguments, checks)
                line += model.count("\n") + 1


if __name__ == "__main__":
    unittest.main()
