"""From a quote file and a trade file to a book's risk, over HTTP.

Usage: python examples/quotes_to_risk.py [URL]. Set API_KEY if the service asks for one.
"""

import json
import os
import sys
from pathlib import Path
from typing import Any

import httpx

HERE = Path(__file__).parent


def post(client: httpx.Client, route: str, **request: Any) -> dict[str, Any]:
    reply = client.post(route, **request)
    if reply.is_error:
        sys.exit(f"{route} answered {reply.status_code}: {reply.text}")
    return reply.json()


def upload(client: httpx.Client, route: str, name: str, **fields: str) -> dict[str, Any]:
    answer = post(client, route, files={"file": (HERE / name).read_bytes()}, data=fields)
    for error in answer["errors"]:
        print(f"{name}, row {error['row']}, {error['column']}: {error['detail']}", file=sys.stderr)
    return answer


def report(book: dict[str, Any]) -> None:
    for currency, totals in book["totals"].items():
        print(f"{currency}  value {totals['present_value']:>12,.0f}  CS01 {totals['cs01']:>8,.0f}")
    print("\nCS01 by curve and tenor")
    for name, risk in book["risk_by_curve"].items():
        buckets = (f"{each['tenor']} {each['cs01']:,.0f}" for each in risk["cs01_buckets"])
        print(f"{name:<6} {risk['currency']}  {'  '.join(buckets)}")
    print("\nProfit and loss")
    for scenario in book["scenarios"]:
        sums = (
            f"{currency} {each['pnl']:>12,.0f}" for currency, each in scenario["totals"].items()
        )
        print(f"{scenario['name']:<14} {'  '.join(sums)}")


def main(url: str) -> int:
    headers = {"X-API-Key": key} if (key := os.environ.get("API_KEY")) else {}
    with httpx.Client(base_url=url, headers=headers, timeout=120) as client:
        rates = (HERE / "rates.json").read_text()
        quotes = upload(client, "/curves/import", "quotes.csv", defaults=rates)
        trades = upload(client, "/portfolio/import", "trades.csv")
        request = {
            # A curve_id would do too, for as long as the service keeps the curve.
            "curves": {curve["name"]: curve["definition"] for curve in quotes["curves"]},
            "trades": trades["trades"],
            "risk": True,
            "scenarios": json.loads((HERE / "scenarios.json").read_text()),
        }
        book = post(client, "/portfolio/price", json=request)
    report(book)
    for result in book["results"]:
        if "error" in result:
            print(f"{result['id']}: {result['error']['detail']}", file=sys.stderr)
    return 1 if quotes["errors"] or trades["errors"] or book["failed"] else 0


if __name__ == "__main__":
    address = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:8000"
    try:
        sys.exit(main(address))
    except httpx.TransportError as error:
        sys.exit(f"No answer from {address} ({error}). Is `cds-pricer serve` running?")
