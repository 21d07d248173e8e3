"""The program under test, as its users see it: a configuration file, /metrics and the alert log."""

import json
import os
import re
import signal
import subprocess
from pathlib import Path
from typing import Any, Mapping, NamedTuple, Sequence

from .process import PATIENCE, SOURCE, Process, Sandbox, free_port, http_get
from .tree import Tree

Json = dict[str, Any]

PROGRAM = Path(os.environ.get("ZONEWARDEN", SOURCE / "build/zonewarden")).resolve()
# Address01 is right that nobody can reach a server on loopback.
LOOPBACK_LEVELS = {"A01_LOCAL_USE_ADDR": "INFO", "A01_NO_GLOBALLY_REACHABLE_ADDR": "INFO"}
QUICK_DEFAULTS: Json = {"interval": "2s", "recheck": "1s", "levels": LOOPBACK_LEVELS}
NO_LIMITS = {"queries_per_second": 0, "per_server_queries_per_second": 0}


class Sample(NamedTuple):
    name: str
    labels: dict[str, str]
    value: float


def parse_metrics(text: str, name: str) -> list[Sample]:
    return [Sample(name, dict(re.findall(r'(\w+)="((?:[^"\\]|\\.)*)"', labels)), float(value))
            for labels, value in re.findall(rf"^{name}(?:{{(.*)}})? (\S+)$", text, re.MULTILINE)]


def has(item: Mapping[str, Any], wanted: Mapping[str, Any]) -> bool:
    return all(item.get(key) == value for key, value in wanted.items())


def check(tree: Tree, *arguments: str | Path) -> "subprocess.CompletedProcess[str]":
    """Runs `zonewarden check` on the tree."""
    return subprocess.run([PROGRAM, "check", "--hints", tree.hints, "--port", str(tree.port), *arguments],
                          capture_output=True, text=True, timeout=PATIENCE)


class Daemon(Process):
    """`zonewarden run`. Change `config` as you like before start() or reload()."""

    def __init__(self, sandbox: Sandbox, hints: Path, name: str = "zonewarden", **settings: Any) -> None:
        super().__init__(sandbox, name)
        self.program = PROGRAM
        self.config_file = self.folder / "zonewarden.yaml"
        self.alert_log = self.folder / "alerts.jsonl"
        self.config: Json = {"listen": f"127.0.0.1:{free_port()}", "state_dir": str(self.folder / "state"),
                             "alert_log": str(self.alert_log), "hints": str(hints), **settings}

    @classmethod
    def watching(cls, sandbox: Sandbox, tree: Tree, zones: Sequence[str | Json], name: str = "zonewarden",
                 **settings: Any) -> "Daemon":
        """With short intervals and no limits on the query rate. `defaults` is laid over those intervals."""
        settings["defaults"] = QUICK_DEFAULTS | settings.get("defaults", {})
        return cls(sandbox, tree.hints, name, port=tree.port, zones=list(zones), **{"limits": NO_LIMITS, **settings})

    @property
    def address(self) -> str:
        return str(self.config["listen"])

    def write_config(self) -> None:
        self.config_file.write_text(json.dumps(self.config, indent=2) + "\n")  # JSON is YAML

    def launch(self, environment: Mapping[str, str] | None = None, wrapper: Sequence[str] = ()) -> None:
        """Starts the program on the file as it is, and does not wait."""
        self.spawn([*wrapper, self.program, "run", "--config", self.config_file], environment)

    def start(self, environment: Mapping[str, str] | None = None, wrapper: Sequence[str] = ()) -> "Daemon":
        self.write_config()
        self.launch(environment, wrapper)
        self.wait_for("the daemon to be ready", lambda: self.get("/-/ready"))
        return self

    def reload(self) -> None:
        self.write_config()
        self.child.send_signal(signal.SIGHUP)

    def get(self, path: str) -> str:
        return http_get(f"http://{self.address}{path}")

    def samples(self, name: str, **labels: str) -> list[Sample]:
        return [sample for sample in parse_metrics(self.get("/metrics"), name) if has(sample.labels, labels)]

    def metric(self, name: str, **labels: str) -> float:
        """The sum over the series that have these labels, which is 0 if there is none."""
        return sum(sample.value for sample in self.samples(name, **labels))

    def events(self, **fields: Any) -> list[Json]:
        """The alert log's complete lines that have these fields."""
        lines = self.alert_log.read_text().split("\n")[:-1] if self.alert_log.exists() else []
        return [event for event in map(json.loads, lines) if has(event, fields)]

    def wait_for_event(self, after: int = 0, **fields: Any) -> Json:
        """Returns the first such event whose id is above `after`."""
        return self.wait_for(f"an event with {fields}",
                             lambda: next((event for event in self.events(**fields) if event["id"] > after), None))

    def last_runs(self) -> dict[str, float]:
        return {each.labels["zone"]: each.value for each in self.samples("zonewarden_last_run_timestamp_seconds")}

    def wait_for_runs(self, zones: Sequence[str], count: int = 1) -> None:
        """Waits until each of the zones has ended `count` more runs."""
        for _ in range(count):
            before = self.last_runs()
            self.wait_for("another run of each zone", lambda: self._ran_since(before).issuperset(zones))

    def _ran_since(self, before: Mapping[str, float]) -> set[str]:
        return {zone for zone, time in self.last_runs().items() if time > before.get(zone, 0)}
