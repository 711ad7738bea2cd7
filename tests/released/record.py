"""Record a release's pins: `python -m tests.released.record CHECKOUT`.

CHECKOUT is a git checkout of the release. Its code answers this folder's cases, and the answers go
to a new folder named after its commit. What is already recorded is never written again.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

SNAPSHOTS = Path(__file__).with_name("snapshots")
REDIS_PREFIX = "cds-pricer:curve:"


def read(release: str, name: str) -> dict:
    """A snapshot has one `[key, value]` on each line."""
    lines = (SNAPSHOTS / release / f"{name}.jsonl").read_text(encoding="utf-8").splitlines()
    return dict(map(json.loads, lines))


def _add(release: str, name: str, entries: dict) -> None:
    path = SNAPSHOTS / release / f"{name}.jsonl"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.touch()
    recorded = read(release, name)
    new = [entry for entry in entries.items() if entry[0] not in recorded]
    with path.open("a", encoding="utf-8") as file:
        file.writelines(json.dumps(entry, separators=(",", ":")) + "\n" for entry in new)
    print(f"{path}: {len(new)} added")


def record(checkout: Path) -> None:
    commit = ["git", "-C", checkout, "rev-parse", "--short=7", "HEAD"]
    release = subprocess.check_output(commit, text=True).strip()
    sys.path.insert(0, str(checkout))  # so the imports below find the release's app and pricing

    import redis

    from deploy.local import redis_server
    from tests.released import command_cases, http_cases, library_cases, names, requests
    from tests.released.schemas import without_prose
    from tests.released.values import written

    assert Path(sys.modules["pricing"].__file__).is_relative_to(checkout)
    with http_cases.client_with() as client:
        document = without_prose(client.get("/openapi.json").json())
        answers = {name: case(client) for name, case in http_cases.CASES.items()}
    answers |= {name: case() for name, case in (library_cases.CASES | command_cases.CASES).items()}
    with tempfile.TemporaryDirectory() as folder, redis_server(Path(folder)) as server:
        url = f"redis://127.0.0.1:{server.port}"
        with http_cases.client_with(redis_url=url) as client, redis.Redis.from_url(url) as store:
            entries = {}
            for name, curve in requests.CURVES.items():
                key = REDIS_PREFIX + client.post("/curves/bootstrap", json=curve).json()["curve_id"]
                entries[name] = [key, store.get(key).decode()]

    _add(release, "paths", document["paths"])
    _add(release, "components", document["components"]["schemas"])
    _add(release, "names", names.public_names(names.written_description))
    _add(release, "settings", names.default_settings())
    _add(release, "answers", {name: written(answer) for name, answer in answers.items()})
    _add(release, "redis", entries)


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
