"""Prints some columns of a CSV file, rounded: python examples/columns.py FILE COLUMN..."""

import csv
import sys


def rounded(cell: str) -> str:
    try:
        number = float(cell)
    except ValueError:
        return cell
    return f"{number:.4f}" if 0 < abs(number) < 10 else f"{number:,.0f}"


path, *names = sys.argv[1:]
with open(path, encoding="utf-8-sig", newline="") as file:
    rows = [names] + [
        [row[name] if name == "id" else rounded(row[name]) for name in names]
        for row in csv.DictReader(file)
    ]
widths = [max(map(len, column)) for column in zip(*rows)]
for row in rows:
    print("  ".join(map(str.rjust, row, widths)))
