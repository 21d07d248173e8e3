"""Debian's Prometheus and Alertmanager, and a webhook that collects what they send."""

import json
import threading
import urllib.parse
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Mapping, Sequence

import yaml

from .daemon import Json, has
from .process import SOURCE, Process, Sandbox, free_port, http_get, output_of, tool, wait_for

SHIPPED = SOURCE / "share/prometheus"


class Webhook:
    def __init__(self, sandbox: Sandbox) -> None:
        notifications: list[Json] = []

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                notifications.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
                self.send_response(204)
                self.end_headers()

            def log_message(self, format: str, *args: object) -> None:
                pass

        server = sandbox.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
        threading.Thread(target=server.serve_forever, daemon=True).start()
        sandbox.callback(server.shutdown)
        self.notifications = notifications
        self.url = f"http://127.0.0.1:{server.server_port}/"

    def alerts(self, status: str, **labels: str) -> list[Json]:
        """Every delivery of such an alert, repeats included. `status` is "firing" or "resolved"."""
        return [alert for notification in list(self.notifications) for alert in notification["alerts"]
                if alert["status"] == status and has(alert["labels"], labels)]

    def received_by(self, receiver: str) -> list[Json]:
        return [notification for notification in list(self.notifications) if notification["receiver"] == receiver]

    def wait_for_alert(self, status: str, **labels: str) -> Json:
        return wait_for(f"a {status} alert with {labels}", lambda: self.alerts(status, **labels))[0]


class Alertmanager(Process):
    def __init__(self, sandbox: Sandbox, name: str = "alertmanager") -> None:
        super().__init__(sandbox, name)
        self.address = f"127.0.0.1:{free_port()}"
        self.cluster_address = f"127.0.0.1:{free_port()}"

    def start(self, config: Json, peers: Sequence["Alertmanager"] = ()) -> "Alertmanager":
        (self.folder / "alertmanager.yml").write_text(json.dumps(config, indent=2))
        cluster = ["--cluster.listen-address="]
        if peers:
            cluster = [f"--cluster.listen-address={self.cluster_address}",
                       f"--cluster.advertise-address={self.cluster_address}",
                       "--cluster.gossip-interval=100ms", "--cluster.reconnect-interval=1s",
                       "--cluster.peer-timeout=5s",
                       *(f"--cluster.peer={peer.cluster_address}" for peer in peers)]
        self.spawn([tool("prometheus-alertmanager"), "--config.file=alertmanager.yml", "--storage.path=data",
                    f"--web.listen-address={self.address}", *cluster])
        self.wait_for("Alertmanager to be ready", lambda: http_get(f"http://{self.address}/-/ready"))
        return self

    def add_alert(self, *labels: str) -> None:
        """Each label is NAME=VALUE."""
        output_of([tool("amtool"), f"--alertmanager.url=http://{self.address}", "alert", "add", *labels])

    def alerts(self) -> list[Json]:
        alerts: list[Json] = json.loads(http_get(f"http://{self.address}/api/v2/alerts"))
        return alerts

    def wait_for_cluster(self, size: int) -> None:
        def settled() -> bool:
            cluster = json.loads(http_get(f"http://{self.address}/api/v2/status"))["cluster"]
            return cluster["status"] == "ready" and len(cluster["peers"]) == size
        self.wait_for(f"a cluster of {size}", settled)


class Prometheus(Process):
    def __init__(self, sandbox: Sandbox, name: str = "prometheus") -> None:
        super().__init__(sandbox, name)
        self.address = f"127.0.0.1:{free_port()}"

    def start(self, targets: Mapping[str, Mapping[str, str]], rule_files: Sequence[Path] = (),
              alertmanagers: Sequence[Alertmanager] = ()) -> "Prometheus":
        """Scrapes every second, as the job "zonewarden". `targets` gives each address its further labels."""
        config = {
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
            "rule_files": [str(file) for file in rule_files],
            "alerting": {"alertmanagers": [{"static_configs": [{"targets": [one.address for one in alertmanagers]}]}]},
            "scrape_configs": [{
                "job_name": "zonewarden",
                "static_configs": [{"targets": [address], "labels": labels} for address, labels in targets.items()],
            }],
        }
        (self.folder / "prometheus.yml").write_text(json.dumps(config, indent=2))
        self.spawn([tool("prometheus"), "--config.file=prometheus.yml", "--storage.tsdb.path=data",
                    f"--web.listen-address={self.address}"])
        self.wait_for("Prometheus to scrape every target", lambda: len(self.query("up == 1")) == len(targets))
        return self

    def query(self, expression: str) -> list[Json]:
        """The series of an instant query, each with its "metric" and "value"."""
        reply = http_get(f"http://{self.address}/api/v1/query?" + urllib.parse.urlencode({"query": expression}))
        series: list[Json] = json.loads(reply)["data"]["result"]
        return series


def shipped_rules(sandbox: Sandbox, wait: str) -> Path:
    """The rules in share/, with `wait` in place of the minutes for which an outage of the monitor must last."""
    copy = sandbox.path / "zonewarden.rules.yml"
    copy.write_text((SHIPPED / copy.name).read_text().replace("for: 3m", f"for: {wait}"))
    return copy


def shipped_routing(webhook: Webhook, group_wait: str = "1s", group_interval: str = "1s") -> Json:
    """The Alertmanager example in share/, with short waits and with `webhook` behind every receiver."""
    config: Json = yaml.safe_load((SHIPPED / "alertmanager.yml").read_text())
    config["route"] |= {"group_wait": group_wait, "group_interval": group_interval}
    config["templates"] = [str(SHIPPED / name) for name in config["templates"]]
    for receiver in config["receivers"]:
        for hook in receiver["webhook_configs"]:
            hook["url"] = webhook.url
    return config
