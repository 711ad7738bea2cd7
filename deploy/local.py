"""The scale profile's parts as processes on loopback, for tests and the soak run."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

_ROOT = Path(__file__).parents[1]
_PATIENCE_SECONDS = 120


class Daemon:
    """A server that can be stopped, and started again on the same port."""

    def __init__(
        self, command: Sequence[str], *, port: int, log: Path, variables: Mapping[str, str] = {}
    ) -> None:
        self.port, self.log = port, log
        self.command, self._environment = command, {**os.environ, **variables}

    def spawn(self) -> None:
        with self.log.open("ab") as output:
            self.process = subprocess.Popen(
                self.command, cwd=_ROOT, env=self._environment, stdout=output, stderr=output
            )

    def start(self) -> None:
        """Returns once it listens."""
        self.spawn()
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not self.is_listening():
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.kill()
                raise RuntimeError(f"{self.command[0]} did not start:\n{self.log.read_text()}")
            time.sleep(0.02)

    def is_listening(self) -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def stop(self) -> int:
        self.process.send_signal(signal.SIGCONT)  # a test may have frozen it
        self.process.terminate()
        return self.process.wait(_PATIENCE_SECONDS)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


def replica(folder: Path, variables: Mapping[str, str] = {}) -> Daemon:
    port = _unused_port()
    command = [sys.executable, "-m", "app", "serve", "--host", "127.0.0.1", "--port", str(port)]
    return Daemon(command, port=port, log=folder / f"replica-{port}.log", variables=variables)


def redis_server(folder: Path) -> Daemon:
    """With an append-only file, as in docker-compose.yml."""
    port = _unused_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--dir", str(folder)]
    command += ["--appendonly", "yes", "--save", ""]
    return Daemon(command, port=port, log=folder / "redis.log")


def nginx(folder: Path, replica_ports: Sequence[int]) -> Daemon:
    """The shipped configuration, with only its addresses changed."""
    port, home = _unused_port(), folder / "nginx"
    shutil.copytree(_ROOT / "deploy" / "nginx", home)
    folder.chmod(0o755)  # started by root, nginx writes large bodies as another user
    (home / "listen.conf").write_text(f"listen 127.0.0.1:{port};")
    line = (home / "replicas.conf").read_text()
    (home / "replicas.conf").write_text(
        "".join(line.replace("replica:8000", f"127.0.0.1:{each}") for each in replica_ports)
    )
    command = ["nginx", "-e", "stderr", "-p", str(home), "-c", str(home / "nginx.conf")]
    return Daemon(command, port=port, log=folder / "nginx.log")


def _unused_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port: int = listener.getsockname()[1]
    return port
