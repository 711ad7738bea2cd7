import json
import re
import subprocess
import sys

import pytest

from tests.service import ROOT

EXAMPLES = ROOT / "examples"
ROUTES = dict(
    re.findall(r"^post (\S+) +http://[^/]+(\S+)$", (EXAMPLES / "README.md").read_text(), re.M)
)


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("requests/*")), ids=lambda path: path.name)
def test_each_request_runs_where_the_readme_sends_it(api, path):
    answer = api.ok(ROUTES[path.name], json.loads(path.read_text()))
    assert (answer["warnings"], answer.get("failed", 0)) == ([], 0)


def test_the_script_goes_from_quotes_to_risk(live):
    script = [sys.executable, EXAMPLES / "quotes_to_risk.py", live.url]
    run = subprocess.run(script, capture_output=True, text=True, timeout=120)
    assert (run.returncode, run.stderr) == (0, "")
    assert re.search(r"^GAMMA +EUR +1Y .* 10Y [\d,]+$", run.stdout, re.M)
    assert "BETA defaults" in run.stdout
