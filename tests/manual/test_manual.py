"""Every block of the README and the manual runs, and every link and named command exists."""

import functools
import os
import re
import subprocess

import pytest
from pages import PAGES, ROOT, Block, anchors_of, blocks_of, inline_code_of, links_of, name_of
from reader import BUILD, Reader, is_build_command

# For a build without the wheel or the installed library. tests/install/run does not pass it on.
LEFT_OUT = os.environ.get("NETWATT_MANUAL_WITHOUT", "").split()

each_page = pytest.mark.parametrize("page", PAGES, ids=name_of)


@functools.cache
def output_of(*arguments):
    command = [BUILD / "netwatt", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


# `make test-home-assistant` follows the page that needs one.
@pytest.mark.parametrize("page", [p for p in PAGES if p.name != "home-assistant.md"], ids=name_of)
def test_every_block_runs(page, tmp_path):
    reader = Reader(tmp_path)
    for block in blocks_of(page):
        if block.language not in LEFT_OUT:
            reader.follow(block)


@each_page
def test_commands_in_the_text_exist(page):
    for code in inline_code_of(page):
        is_build_command(code)
        if command := re.search(r"(?:^| )netwatt ([a-z]+)(.*)", code):
            usage = output_of(command[1], "--help")
            assert f"Usage: netwatt {command[1]}" in usage, code
            assert set(re.findall(r"--[a-z-]+", command[2])) <= set(re.split(r"[\s,]", usage)), code
        if example := re.fullmatch(r"(?:netwatt )?example ([a-z_]+)", code):
            assert re.search(rf"^{example[1]} ", output_of("example"), re.M), code


@each_page
def test_links_resolve(page):
    for file, anchor in links_of(page):
        assert file.exists(), file
        assert not anchor or anchor in anchors_of(file), f"{file}#{anchor}"


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "README.md"
    assert set(PAGES) - {file for file, _ in links_of(index)} <= {index, ROOT / "README.md"}


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("", "netwatt --version\n"),
        ("text", "an output of nothing\n"),
        ("sh", "false\ntrue\n"),
        ("sh", "make nothing-of-the-kind\n"),
        ("console", "$ echo 0.55\n0.56\n"),
        ("console", "$ echo one; echo two\none\n"),
        ("console", "$ echo error: none\nerror: none\n"),
        ("yaml", "devices: {house: {type: fixed_load, net: home, powr: 1}}\n"),
        ("yaml", "devices: {house: {type: fixed_load, net: alone, power: 0}}\n"),
    ],
)
def test_a_wrong_block_fails(language, text, tmp_path):
    with pytest.raises(AssertionError):
        Reader(tmp_path).follow(Block("here", language, text))
