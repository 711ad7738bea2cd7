"""The manual's commands and code run, its answers are current, and its links lead somewhere."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from pricing.io.problems import KINDS
from tests.service import ROOT

PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r"^```(sh|python)\n(.*?)^```\n(?:\n```json\n(.*?)^```)?", re.DOTALL | re.MULTILINE
)
SAMPLES = [
    pytest.param(*block, id=f"{page.relative_to(ROOT)}:{number}")
    for page in PAGES
    for number, block in enumerate(BLOCK.findall(page.read_text()), start=1)
    if not block[1].startswith("make ")  # these are what runs this test
]


@pytest.mark.parametrize(("language", "code", "answer"), SAMPLES)
def test_sample(live, tmp_path, language, code, answer):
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
        env=os.environ | {"PATH": path, "PYTHONPATH": str(ROOT), "no_proxy": "127.0.0.1"},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert run.returncode == 0, run.stdout + run.stderr
    if answer:
        assert json.loads(run.stdout, parse_float=lambda text: round(float(text), 2)) == json.loads(
            answer
        )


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
