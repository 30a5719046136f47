"""Follows a page as a reader would, by the rules in docs/development.md."""

import contextlib
import io
import os
import re
import subprocess
from pathlib import Path

import yaml
from pages import ROOT

BUILD = Path(os.environ["NETWATT_BUILD"]).resolve()

# These build or install netwatt itself, and so are only checked to exist.
MAKE = re.compile(r"make((?: [a-z-]+)*)(?: [A-Z]+=(?:\"[^\"]*\"|\S+))*")
INSTALL_SCRIPT = re.compile(r"scripts/install")
PIP = re.compile(r'pip install "\.\[(\w+)\]"')


def is_build_command(line):
    command = line.partition("#")[0].strip()
    if match := MAKE.fullmatch(command):
        targets = re.findall(r"^([a-z-]+):", (ROOT / "Makefile").read_text(), re.M)
        assert set(match[1].split()) <= set(targets), f"the Makefile has no target for: {command}"
    elif match := PIP.fullmatch(command):
        assert f"\n{match[1]} = [" in (ROOT / "pyproject.toml").read_text(), command
    elif match := INSTALL_SCRIPT.fullmatch(command):
        assert os.access(ROOT / command, os.X_OK), command
    return match is not None


def comparable(output):
    """Without what differs from machine to machine: times, iterations, progress and spacing."""
    output = re.sub(r"^\[ *\d+\w+\] .*\n", "", output, flags=re.M)
    output = re.sub(r"(, [\d,]+ iterations?)?, [\d.]+ (µs|ms|s|min)\)", ")", output)
    return "\n".join(" ".join(line.split()) for line in output.splitlines() if line.strip())


def assert_shown(shown, printed, place):
    """In what is shown, ... stands for any lines, or for any part of one."""
    pattern = "".join(
        r"(?:.*\n)*?" if line == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in comparable(shown).splitlines()
    )
    found = "".join(line + "\n" for line in comparable(printed).splitlines())
    assert re.fullmatch(pattern, found), f"{place} shows\n{shown}\nbut the output is\n{printed}"


def merge(model, part):
    """Adds a YAML map to another, as nodes, so that every value keeps its spelling."""
    for key, value in part.value:
        at = next((i for i, (old, _) in enumerate(model.value) if old.value == key.value), None)
        if at is None:
            model.value.append((key, value))
        elif all(isinstance(each, yaml.MappingNode) for each in (model.value[at][1], value)):
            merge(model.value[at][1], value)
        else:
            model.value[at] = (key, value)
    return model


def completed(model, part):
    nodes = merge(yaml.compose(model.read_text(encoding="utf-8")), yaml.compose(part))
    return yaml.serialize(nodes, allow_unicode=True)


class Reader:
    def __init__(self, scratch):
        self.scratch = scratch
        self.folder = scratch / "reader"
        self.python_names = {"__name__": "manual"}
        (self.folder / "build").mkdir(parents=True)
        (self.folder / "build" / "netwatt").symlink_to(BUILD / "netwatt")
        self.environment = os.environ | {
            "PATH": f"{BUILD}:{os.environ['PATH']}",
            "BROWSER": "true",
            "OMPI_ALLOW_RUN_AS_ROOT": "1",
            "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
            "OMPI_MCA_rmaps_base_oversubscribe": "1",
        }

    def follow(self, block):
        if named := re.match(r"[#%] (add to )?(\w+\.(?:yaml|csv|json|m))\n", block.text):
            file = self.folder / named[2]
            text = completed(file, block.text) if named[1] else block.text
            if file.suffix == ".json":  # JSON has no comments.
                text = text.removeprefix(named[0])
            file.write_text(text, encoding="utf-8")
            if file.suffix == ".yaml":
                self.check_model(file, block)
            return
        follow_language = getattr(self, f"follow_{block.language}", None)
        assert follow_language, f"{block.place}: no rule runs a block of '{block.language}'"
        follow_language(block)

    def follow_yaml(self, block):
        model = self.folder / "model.yaml"
        if model.exists():
            text = completed(model, block.text)
            model = self.folder / "completed.yaml"
        else:
            text = block.text
        model.write_text(text, encoding="utf-8")
        self.check_model(model, block)

    def follow_sh(self, block):
        lines = [line for line in block.text.splitlines() if not is_build_command(line)]
        self.run("\n".join(lines), block)

    def follow_console(self, block):
        steps = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block.text, re.M)
        assert block.text.startswith("$ "), f"{block.place} must start with a command"
        for command, shown in steps:
            status = {"error": 2, "infeasible": 3, "unbounded": 3}.get(shown.partition(":")[0], 0)
            assert_shown(shown, self.run(command, block, status), block.place)

    def follow_python(self, block):
        printed = io.StringIO()
        with contextlib.chdir(self.folder), contextlib.redirect_stdout(printed):
            exec(compile(block.text, block.place, "exec"), self.python_names)
        if block.prints is not None:
            assert_shown(block.prints, printed.getvalue(), block.place)

    def follow_cpp(self, block):
        lines = block.text.splitlines()
        includes = [line for line in lines if line.startswith("#include")]
        body = [line for line in lines if line not in includes]
        (self.scratch / "main.cpp").write_text("\n".join([*includes, "int main() {", *body, "}"]))
        prefix, program = BUILD / "prefix", self.scratch / "program"
        library = next(prefix.rglob("libnetwatt.so"))
        self.run(
            f"c++ -std=c++20 -I '{prefix}/include' '{self.scratch}/main.cpp' '{library}' "
            f"-Wl,-rpath,'{library.parent}' -o '{program}'",
            block,
        )
        printed = self.run(f"'{program}'", block)
        if block.prints is not None:
            assert_shown(block.prints, printed, block.place)

    def check_model(self, model, block):
        printed = self.run(f"netwatt check '{model}'", block)
        assert "warning:" not in printed, f"{block.place}:\n{printed}"

    def run(self, script, block, status=0):
        """Returns all that the script printed, and stays in the folder where it ended."""
        last_folder = self.scratch / "folder"
        done = subprocess.run(
            ["bash", "-ec", f"trap 'pwd >\"{last_folder}\"' EXIT\n{script}"],
            cwd=self.folder,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=300,
        )
        assert done.returncode == status, f"{block.place}: {script}\n{done.stdout}"
        self.folder = Path(last_folder.read_text().strip())
        return done.stdout
