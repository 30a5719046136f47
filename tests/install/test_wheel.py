"""The wheel, which is installed in the environment that runs these tests."""

import re
import shutil
import sys
from pathlib import Path

import netwatt
import pytest

PACKAGE = Path(netwatt.__file__).parent
ROOT = Path(__file__).parents[2]

ON_EVERY_SYSTEM = {"libc", "libm", "libdl", "libpthread", "libgcc_s", "libstdc++", "libz"}
# All under the Apache, BSD, MIT or zlib licence. Check that of any library that you add.
CARRIED = {
    "libamd",
    "libcamd",
    "libfmt",
    "libhighs",
    "libminizip",
    "libnetwatt",
    "libnetwatt_mpi",
    "libpugixml",
    "libsuitesparseconfig",
    "libtbb",
    "libyaml-cpp",
}


def test_the_command_solves_examples(check_program):
    assert PACKAGE.is_relative_to(sys.prefix)
    check_program(Path(sys.prefix) / "bin" / "netwatt", PACKAGE)


def test_the_command_and_the_module_have_one_version(run):
    assert netwatt.__version__ in run(sys.executable, "-m", "netwatt", "--version").split()


def test_every_released_name_is_still_there(run):
    released = ROOT / "tests" / "released"
    present = run(sys.executable, released / "surface.py", "python").splitlines()
    assert set((released / "python.txt").read_text().splitlines()) - set(present) == set()


def test_it_loads_only_its_own_libraries_and_those_of_every_system(run):
    for binary in (PACKAGE / "bin" / "netwatt", next(PACKAGE.glob("_core*.so"))):
        loaded = dict(re.findall(r"(lib\S+?)\.so\S* => (\S+)", run("ldd", binary)))
        assert "libyaml-cpp" in loaded
        foreign = {name for name, path in loaded.items() if not path.startswith(str(PACKAGE))}
        assert foreign <= ON_EVERY_SYSTEM


def test_it_carries_only_libraries_whose_licence_was_checked():
    assert {path.name.split(".")[0] for path in PACKAGE.rglob("lib*.so*")} <= CARRIED


@pytest.mark.skipif(not shutil.which("dpkg-query"), reason="this is no Debian system")
def test_a_build_from_source_lists_all_the_packages_that_it_lacks(run, tmp_path):
    script = Path("python/cmake/Prerequisites.cmake")
    for folder in (script.parent, "scripts"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    assert run("cmake", "-P", script) == ""
    packages = tmp_path / "scripts" / "packages.txt"
    packages.write_text(packages.read_text().replace("[build]\n", "[build]\nno-a-dev\nno-b-dev\n"))
    assert "--no-install-recommends no-a-dev no-b-dev\n" in run("cmake", "-P", script, status=1)
