"""The manual's examples run, one after another, and their assertions hold."""

import re
from pathlib import Path

import matplotlib.pyplot as plt


def test_the_examples_of_the_manual_run(tmp_path, monkeypatch):
    manual = Path(__file__).parents[2] / "docs" / "python.md"
    examples = re.findall(r"```python\n(.*?)```", manual.read_text(encoding="utf-8"), re.S)
    assert examples
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "manual"}
    for example in examples:
        exec(example, names)
    plt.close("all")
