"""What a script sees of `cds-pricer`: flags, exit statuses and output."""

import io
import json
import re
import runpy
import shutil
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from unittest.mock import patch

from tests.released.http_cases import FILES, table

_OWN_FILES = {
    "marks.csv": "Tag;Ticker;1Y;5Y\n01/12/26;SOCIÉTÉ;0,45;1,100\n02/12/26;SOCIÉTÉ;0,5;1,200\n",
    "blotter.csv": "Nr;name;side;notional;tenor;coupon;kind;option_type;expiry;strike;vol\n"
    "007;SOCIÉTÉ;sell;25m;5Y;1;cds;;;;\n008;SOCIÉTÉ;buy;5m;5Y;1;swaption;payer;16/06/27;1,5;50%\n",
    "bare.csv": "name,5Y (bp)\nALPHA,110\n",
}
_EXAMPLES = "price trades.csv --quotes quotes.csv --defaults rates.json"
_EVERY_FLAG = (
    "price blotter.csv --quotes marks.csv --flat-rate 0.02 --currency EUR --recovery 0.35 "
    "--spread-unit percent --coupon-unit percent --upfront-unit percent --spread-type quoted "
    "--coupon-bp 100 --strike-type upfront --date-order day_first --decimal-mark comma "
    '--encoding cp1252 --as-of 2026-12-01 --quotes-field headings={"Tag":"date"} '
    '--trades-field headings={"Nr":"id"} --output out.csv'
)


def _run(line):
    """`python -m app`, in this process to save its start. Returns the status and the output."""
    output = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True)
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        shutil.copytree(FILES, folder, dirs_exist_ok=True)
        for name, text in _OWN_FILES.items():
            Path(name).write_bytes(text.encode("cp1252"))
        status = 0
        with (
            patch("sys.argv", ["cds-pricer", *line.split()]),
            redirect_stdout(output),
            redirect_stderr(io.StringIO()),
        ):
            try:
                runpy.run_module("app", run_name="__main__")
            except SystemExit as stop:
                status = stop.code or 0
        files = [path.read_bytes() for path in Path().glob("out.*")]
    return status, output.buffer.getvalue() + b"".join(files)


def _output(line, read=bytes.decode):
    status, content = _run(line)
    return {"exit_status": status, "output": read(content) if content else None}


def _flags(content):
    """Each flag, with the values that it lists."""
    found = re.findall(
        r"(?<![\w-])(--?[a-z][\w-]*)(?: \{(.*?)\})?", content.decode().split("\n\n")[0]
    )
    return {flag: dict.fromkeys(filter(None, choices.split(",")), True) for flag, choices in found}


CASES = {
    "command price flags": partial(_output, "price --help", _flags),
    "command serve flags": partial(_output, "serve --help", _flags),
    "command version": partial(_output, "--version", lambda content: content.decode().split()[0]),
    "command openapi": partial(_output, "openapi", lambda content: "paths" in json.loads(content)),
    "command csv": partial(_output, f"{_EXAMPLES} --risk --scenarios scenarios.json", table),
    "command json": partial(
        _output, f"{_EXAMPLES} --scenarios scenarios.json -o out.json", json.loads
    ),
    "command with every flag": partial(_output, _EVERY_FLAG, table),
    "command with failing trades": partial(
        _output,
        "price trades.csv --quotes bare.csv --flat-rate 0.03 --valuation-date 2026-12-18",
        table,
    ),
    "command with a missing file": partial(
        _output, "price none.csv --quotes quotes.csv --flat-rate 0"
    ),
    "command with an unknown flag": partial(_output, f"{_EXAMPLES} --colour red"),
}
