"""Does an OpenAPI document still keep the promises of an earlier one?"""

import re
from collections.abc import Iterator

_PROSE = {"description", "title", "summary", "examples", "example", "tags", "discriminator"}
_NAMED_MEMBERS = {"properties", "schemas"}
_LOWER_BOUNDS = {"minimum": 0, "ge": 0, "exclusiveMinimum": 1, "gt": 1}
_UPPER_BOUNDS = {"maximum": 0, "le": 0, "exclusiveMaximum": 1, "lt": 1}
_BOUNDS = [
    ("lower bound", 1, _LOWER_BOUNDS),
    ("upper bound", -1, _UPPER_BOUNDS),
    ("least length", 1, {"minLength": 0, "minItems": 0, "minProperties": 0}),
    ("greatest length", -1, {"maxLength": 0, "maxItems": 0, "maxProperties": 0}),
]
# Two patterns cannot be compared in general, so they are tried on these.
_TEXTS = [
    "5Y",
    "5y",
    "0M",
    "18m",
    "100Y",
    "1W",
    "7D",
    "1Y6M",
    " 5Y ",
    "USD",
    "usd",
    "v1-" + "a" * 32,
]


def without_prose(part, *, keys_are_names=False):
    if isinstance(part, list):
        return [without_prose(each) for each in part]
    if not isinstance(part, dict):
        return part
    return {
        key: without_prose(value, keys_are_names=key in _NAMED_MEMBERS and not keys_are_names)
        for key, value in part.items()
        if keys_are_names or key not in _PROSE
    }


def broken_promises(released: dict, current: dict) -> list[str]:
    """Additions pass, and so does a field that becomes optional or accepts more."""
    return list(_Comparison(released, current).documents())


class _Comparison:
    def __init__(self, released, current):
        self.released, self.current = released, current
        self.old_components = released["components"]["schemas"]
        self.new_components = current["components"]["schemas"]

    def documents(self) -> Iterator[str]:
        for path, operations in self.released["paths"].items():
            for method, old in operations.items():
                new = self.current["paths"].get(path, {}).get(method)
                where = f"{method.upper()} {path}"
                yield from self.operations(old, new, where) if new else [f"{where} is gone"]
        sent = self.components_in_requests()
        for name, old in self.old_components.items():
            if name in self.new_components:
                yield from self.schemas(old, self.new_components[name], name, name in sent)
            else:
                yield f"the component {name} is gone"

    def components_in_requests(self) -> set[str]:
        names = set()
        unread = [
            operation.get("requestBody")
            for operations in self.released["paths"].values()
            for operation in operations.values()
        ]
        while unread:
            found = set(re.findall(r"#/components/schemas/([\w-]+)", str(unread.pop()))) - names
            names |= found
            unread += [self.old_components[name] for name in found]
        return names

    def operations(self, old, new, where) -> Iterator[str]:
        if new.get("operationId") != old["operationId"]:
            yield f"{where}: the operation id is no longer {old['operationId']}"
        yield from self.schemas(_parameters(old), _parameters(new), f"{where} parameters", True)
        bodies = [(where, old.get("requestBody", {}), new.get("requestBody", {}), True)]
        bodies += [
            (f"{where} {status}", response, new["responses"].get(status, {}), False)
            for status, response in old["responses"].items()
        ]
        for label, old_body, new_body, is_sent in bodies:
            for media_type, content in old_body.get("content", {}).items():
                if kept := new_body.get("content", {}).get(media_type):
                    yield from self.schemas(content["schema"], kept["schema"], label, is_sent)
                else:
                    yield f"{label}: {media_type} is gone"

    def schemas(self, old, new, where, is_sent) -> Iterator[str]:
        # A default may leave the schema, to depend on other fields: the replay then checks it.
        if (
            None not in (old.get("default"), new.get("default"))
            and old["default"] != new["default"]
        ):
            yield f"{where}: the default is {new['default']!r}, and was {old['default']!r}"
        if "$ref" in old and old["$ref"] == new.get("$ref"):
            return  # each component is compared once, under its own name
        choices = _alternatives(new, self.new_components)
        for name, alternative in _alternatives(old, self.old_components):
            if name is None or name not in dict(choices):
                tried = [
                    list(self.shapes(alternative, each, where, is_sent)) for _, each in choices
                ]
                yield from min(tried, key=len)

    def shapes(self, old, new, where, is_sent) -> Iterator[str]:
        old_type, new_type = old.get("type"), new.get("type")
        if new_type not in (None, old_type) and (old_type, new_type) != ("integer", "number"):
            yield f"{where}: the type {old_type} is gone"
            return
        yield from (f"{where}: {each}" for each in _narrowed_values(old, new))
        if is_sent:
            yield from (f"{where}: {each}" for each in _narrowed_limits(old, new))
        for field, schema in old.get("properties", {}).items():
            if field in new.get("properties", {}):
                yield from self.schemas(
                    schema, new["properties"][field], f"{where}.{field}", is_sent
                )
            else:
                yield f"{where}.{field} is gone"
        for key in ("items", "additionalProperties", "propertyNames"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self.schemas(old[key], new[key], f"{where}[]", is_sent)


def _parameters(operation):
    """As the schema of one object."""
    named = {f"{each['in']}:{each['name']}": each for each in operation.get("parameters", ())}
    return {
        "properties": {name: each["schema"] for name, each in named.items()},
        "required": [name for name, each in named.items() if each.get("required")],
    }


def _alternatives(schema, components, name=None):
    """The members of a union, each with its component's name if it has one."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return _alternatives(components[name], components, name)
    members = schema.get("anyOf") or schema.get("oneOf")
    if not members:
        return [(name, schema)]
    shared = {key: value for key, value in schema.items() if key not in ("anyOf", "oneOf")}
    return [each for member in members for each in _alternatives(shared | member, components)]


def _narrowed_values(old, new) -> Iterator[str]:
    was, now = ([each["const"]] if "const" in each else each.get("enum") for each in (old, new))
    if now is not None and was is None:
        yield f"it takes only {now}"
    elif now is not None:
        yield from (f"the value {value!r} is gone" for value in was if value not in now)


def _narrowed_limits(old, new) -> Iterator[str]:
    for label, sign, keywords in _BOUNDS:
        was, now = (
            [(sign * each[key], is_strict) for key, is_strict in keywords.items() if key in each]
            for each in (old, new)
        )
        if now and (not was or max(now) > max(was)):
            yield f"the {label} is narrower"
    for field in new.get("required", ()):
        if field not in old.get("required", ()):
            yield f"{field} is now required"
    if new.get("format") not in (None, old.get("format")):
        yield f"it must now be a {new['format']}"
    for text in _TEXTS:
        if re.search(old.get("pattern", ""), text) and not re.search(new.get("pattern", ""), text):
            yield f"the pattern no longer takes {text!r}"
