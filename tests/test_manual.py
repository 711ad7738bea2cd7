"""The manual's samples run and print what it shows, and its links lead somewhere.

Every `sh` or `python` block is run, and the next block, after one empty line, shows its output:

- A `json` block is an excerpt of standard output. An object may leave fields out and a list its
  last items, but `[]` and `{}` mean empty.
- A `text` block is all of standard output and standard error. Spacing is free, and `...` stands for
  anything left out.
- In both, a number must agree to the digits shown: 217226.39 stands for 217226.3871.

A sample that writes a file ends by printing some of it. Commands that cannot run here, such as
`docker`, go in a `console` block. A `python continued` block is a notebook's next cell, and runs in
the same process as the block before it. The samples share one service and run in order, so a curve
id from one can be used in the next.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pricing.io.problems import KINDS
from tests.service import ROOT
from tests.shown_output import json_agrees, text_agrees

PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r"^```(sh|python|python continued)\n(.*?)^```\n(?:\n```(json|text)\n(.*?)^```)?",
    re.DOTALL | re.MULTILINE,
)


def samples_of(text):
    """The language, code, kind of output and output of each. A notebook's cells make one."""
    samples = []
    for language, code, shown_as, shown in BLOCK.findall(text):
        if language == "python continued":
            language, earlier_code, _, earlier_shown = samples.pop()
            code, shown = earlier_code + code, earlier_shown + shown
        samples.append((language, code, shown_as, shown))
    return samples


SAMPLES = [
    pytest.param(*sample, id=f"{page.relative_to(ROOT)}:{number}")
    for page in PAGES
    for number, sample in enumerate(samples_of(page.read_text()), start=1)
    if not sample[1].startswith("make ")  # these are what runs this test
]
AGREES = {"json": json_agrees, "text": text_agrees}


@pytest.mark.parametrize(("language", "code", "shown_as", "shown"), SAMPLES)
def test_sample(live, tmp_path, language, code, shown_as, shown):
    if "curl " in code and not shutil.which("curl"):
        pytest.skip("curl is not installed")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    command = tmp_path / "cds-pricer"
    command.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m app "$@"\n')
    command.chmod(0o755)
    path = os.pathsep.join([str(tmp_path), str(Path(sys.executable).parent), os.environ["PATH"]])
    run = subprocess.run(
        [
            *(["sh", "-ec"] if language == "sh" else [sys.executable, "-c"]),
            code.replace("http://127.0.0.1:8000", live.url),
        ],
        cwd=tmp_path,
        env=os.environ
        | {"PATH": path, "PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": "1", "no_proxy": "127.0.0.1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE if shown_as == "json" else subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    output = run.stdout.replace(live.url, "http://127.0.0.1:8000").replace("\ufeff", "")
    assert run.returncode == 0, output + (run.stderr or "")
    assert shown, f"Show the output in a json or text block after the sample. It is:\n{output}"
    assert AGREES[shown_as](shown, output), f"The manual shows:\n{shown}\nThe output is:\n{output}"


@pytest.mark.parametrize(
    ("shown_as", "shown", "output", "agrees"),
    [
        ("json", '{"a": 1.23, "b": [1]}', '{"a": 1.2251, "b": [1, 2], "c": 3}', True),
        ("json", '{"a": 1.23}', '{"a": 1.2249}', False),
        ("json", '{"a": 1}', '{"b": 1}', False),
        ("json", '{"a": []}', '{"a": [1]}', False),
        ("json", '{"a": [1, 2]}', '{"a": [1]}', False),
        ("json", "{}", "{}", False),
        ("text", "T1 -0.50 ... done", "T1   -0.4987\nT2 7\ndone\n", True),
        ("text", "T1 0.50", "T1 -0.50", False),
        ("text", "T1 0.50", "T1 0.50 and more", False),
        ("text", "T2 ... T1", "T1 T2", False),
        ("text", "...", "anything", False),
    ],
)
def test_the_rules_for_shown_output(shown_as, shown, output, agrees):
    assert AGREES[shown_as](shown, output) is agrees


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_no_sample_escapes_the_test(page):
    """By an indented fence, or by another name for its language."""
    escaped = r"(?m)^(?: +```(?:sh|python)| *```(?:bash|shell|py|(?:sh|python) (?!continued$).*))$"
    assert not re.findall(escaped, page.read_text())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for target, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if heading:
            titles = re.findall(r"^#+ (.+)$", linked.read_text(), re.MULTILINE)
            assert heading in [
                re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles
            ]


def test_every_page_is_listed_and_every_error_code_explained():
    readme, errors = (ROOT / "README.md").read_text(), (ROOT / "docs/errors.md").read_text()
    assert [page.name for page in PAGES[2:] if f"docs/{page.name}" not in readme] == []
    assert [code for code in KINDS if f"`{code}`" not in errors] == []
