"""What release 0.1.0 wrote still opens, and what it offered is still there. Additions fail none of these tests."""

import contextlib
import json
import re
import shutil
import socket
import sqlite3
import subprocess
import urllib.request

import yaml

from .harness.case import EndToEndTest
from .harness.daemon import PROGRAM, Daemon, has, parse_metrics
from .harness.incident import start_incident
from .harness.process import PATIENCE, SOURCE
from .harness.tree import HOSTER_SERVERS, Tree
from .test_schema import FILES

FIXTURES = SOURCE / "tests/fixtures/0.1.0"
INTERFACE = yaml.safe_load((FIXTURES / "interface.yaml").read_text())
ZONES = [{"name": "shop.test", "labels": {"team": "web"}}, "blog.test"]


def run(*arguments):
    return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, timeout=PATIENCE)


def stored(query):
    with contextlib.closing(sqlite3.connect(f"{(FIXTURES / 'state.db').as_uri()}?immutable=1", uri=True)) as database:
        return database.execute(query).fetchall()


def api(daemon, path):
    return json.loads(daemon.get(f"/api/v1/{path}?limit=1000"))[path]


class StoredFilesTest(EndToEndTest):
    def start_on_old_state(self, daemon):
        (daemon.folder / "state").mkdir()
        shutil.copyfile(FIXTURES / "state.db", daemon.folder / "state/state.db")
        # On some later day, history.max_age would delete the events. Their lines keep the original time.
        with contextlib.closing(sqlite3.connect(daemon.folder / "state/state.db")) as database, database:
            database.execute("UPDATE events SET time = unixepoch()")
        return daemon.start()

    def start_without_network(self):
        """The only root server never answers, so no run changes what was stored."""
        root = self.enterContext(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
        root.bind(("127.0.0.1", 0))
        hints = self.sandbox.path / "root.hints"
        hints.write_text(". NS a.root.\na.root. A 127.0.0.1\n")
        return self.start_on_old_state(
            Daemon(self.sandbox, hints, port=root.getsockname()[1], zones=ZONES))

    def assert_replays_the_fault(self, recording, zone):
        replay = run("check", "--json", "--restore", recording)
        self.assertTrue(replay.stdout, replay.stderr)
        report = json.loads(replay.stdout)
        self.assertEqual(report["zone"], zone)
        results = {result["tag"]: result for result in report["results"]}
        self.assertIn("CHAIN_BOGUS", results)
        self.assertEqual(results["DS09_SOA_RRSIG_EXPIRED"]["args"]["addresses"], ["127.53.2.1", "127.53.3.1"])

    def test_the_recording_replays(self):
        self.assert_replays_the_fault(FIXTURES / "recording.jsonl", "shop.test")

    def test_findings_and_history_are_kept(self):
        daemon = self.start_without_network()
        lines = [json.loads(line) for line, in stored("SELECT line FROM events ORDER BY id")]
        self.assertLessEqual({"raised", "cleared"}, {line["event"] for line in lines})
        events = {event["id"]: event for event in api(daemon, "events")}
        for line in lines:
            self.assertEqual({field: events[line["id"]].get(field) for field in line}, line)

        last_lines = {line["finding"]: line for line in lines}
        still_open = [line for line in last_lines.values() if line["event"] != "cleared"]
        self.assertEqual([(len(still_open),)], stored("SELECT count(*) FROM findings"))
        findings = api(daemon, "findings")
        self.assertIn("DS09_SOA_RRSIG_EXPIRED", [finding["tag"] for finding in findings])
        for line in still_open:
            identity = {field: line[field] for field in ("zone", "tag", "first_seen")}
            if not any(has(finding, identity) and has(finding["args"], line["args"]) for finding in findings):
                # A release may retire a tag or lower its level, but must report that.
                self.assertIn("cause", daemon.wait_for_event(event="cleared", finding=line["finding"]))

    def test_the_evidence_replays(self):
        daemon = self.start_without_network()
        events = stored("SELECT id, zone FROM events WHERE line LIKE '%\"raised\"%CHAIN_BOGUS%'")
        self.assertEqual(len(events), len(ZONES))
        for event, zone in events:
            recording = self.sandbox.path / "evidence"
            recording.write_text(daemon.get(f"/api/v1/events/{event}/evidence"))
            self.assert_replays_the_fault(recording, zone)

    def test_watch_remembers_the_name_servers(self):
        tree = Tree(self.sandbox, ["shop.test", "blog.test"])
        tree.zones["blog.test"].servers = {"ns1.hoster.test": HOSTER_SERVERS["ns1.hoster.test"]}
        tree.publish("blog.test")
        tree.publish("test")
        daemon = self.start_on_old_state(self.watch(tree, ZONES))
        change = daemon.wait_for_event(event="raised", zone="blog.test", tag="W01_NS_CHANGED")
        self.assertEqual(change["args"]["before"], ["ns1.hoster.test", "ns2.hoster.test"])
        self.assertGreater(change["id"], stored("SELECT max(id) FROM events")[0][0])


class InterfaceTest(EndToEndTest):
    def assert_offered(self, released, offered):
        self.assertEqual(set(released) - set(offered), set())

    def test_commands_and_options(self):
        self.assertRegex(run("--version").stdout, r"^zonewarden \d")
        for command, options in INTERFACE["commands"].items():
            with self.subTest(command):
                usage = run(command, "--help")
                self.assertEqual(usage.returncode, 0, usage.stderr)
                self.assert_offered(options, re.findall(r"--[\w-]+", usage.stdout))
        for name in ("text", "tags", "markdown", "profile"):
            self.assertEqual(run("list", "--format", name).returncode, 0, name)

    def test_configuration_keys(self):
        for name, content in FILES.items():
            (self.sandbox.path / name).write_text(content)
        file = self.sandbox.path / "zonewarden.yaml"
        for configuration in INTERFACE["configurations"]:
            file.write_text(json.dumps(configuration))
            verdict = run("validate", file)
            self.assertEqual(verdict.returncode, 0, (configuration, verdict.stderr))

    def test_alerts(self):
        rules = yaml.safe_load((SOURCE / "share/prometheus/zonewarden.rules.yml").read_text())
        self.assert_offered(INTERFACE["alerts"],
                            [rule.get("alert") for group in rules["groups"] for rule in group["rules"]])

    def test_metrics_routes_and_event_fields(self):
        _, daemon = start_incident(self, external_url="http://monitor.test/")
        metrics = daemon.get("/metrics")
        for name, labels in INTERFACE["metrics"].items():
            with self.subTest(name):
                samples = parse_metrics(metrics, name)
                self.assertTrue(samples)
                self.assert_offered(labels, samples[0].labels)

        event = daemon.wait_for_event(zone="shop.test", tag="CHAIN_BOGUS")
        self.assert_offered(INTERFACE["event_fields"], event)
        described = yaml.safe_load(daemon.get("/api/v1/openapi.yaml"))["components"]["schemas"]["Event"]
        self.assert_offered(INTERFACE["optional_event_fields"], described["properties"])

        for route in INTERFACE["routes"]:
            method, path = route.format(zone="shop.test", id=event["id"]).split()
            request = urllib.request.Request(f"http://{daemon.address}{path}", method=method)
            without_proxy = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with self.subTest(route), without_proxy.open(request, timeout=PATIENCE) as response:
                self.assertEqual(response.status, 202 if method == "POST" else 200)
