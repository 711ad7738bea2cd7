"""Does a sample's output agree with what the manual shows? tests/test_manual.py has the rules."""

import json
import re
from decimal import Decimal
from functools import cache

_GAP = "..."
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_TOKEN = re.compile(rf"\.\.\.|{_NUMBER.pattern}|\w+|\S")


def json_agrees(shown: str, output: str) -> bool:
    excerpt = json.loads(shown, parse_float=Decimal, parse_int=Decimal)
    return bool(excerpt) and _is_excerpt(excerpt, json.loads(output))


def _is_excerpt(shown, actual) -> bool:
    if isinstance(shown, dict | list) and (not shown or type(actual) is not type(shown)):
        return shown == actual
    if isinstance(shown, dict):
        return all(key in actual and _is_excerpt(each, actual[key]) for key, each in shown.items())
    if isinstance(shown, list):
        return len(shown) <= len(actual) and all(map(_is_excerpt, shown, actual))
    if isinstance(shown, Decimal):
        return type(actual) in (int, float) and _rounds_to(shown, Decimal(repr(actual)))
    return type(shown) is type(actual) and shown == actual


def text_agrees(shown: str, output: str) -> bool:
    wanted, tokens = _TOKEN.findall(shown), _TOKEN.findall(output)
    ends = {0}  # where in the output the part of `wanted` read so far can end
    for token in wanted:
        if token == _GAP and ends:
            ends = set(range(min(ends), len(tokens) + 1))
        else:
            ends = {end + 1 for end in ends if end < len(tokens) and _same(token, tokens[end])}
    return len(tokens) in ends and bool(set(wanted) - {_GAP})


@cache
def _same(shown: str, actual: str) -> bool:
    if _NUMBER.fullmatch(shown) and _NUMBER.fullmatch(actual):
        return _rounds_to(Decimal(shown), Decimal(actual))
    return shown == actual


def _rounds_to(shown: Decimal, actual: Decimal) -> bool:
    last_digit = Decimal(1).scaleb(shown.as_tuple().exponent)
    return actual.is_finite() and abs(actual - shown) <= last_digit / 2
