"""The daemon reads whole zones, by transfer and from files."""

import base64
import json
import socket
import subprocess
import time
import unittest

from .harness.case import EndToEndTest
from .harness.daemon import PROGRAM
from .harness.nsd import SETTINGS, Nsd
from .harness.process import PATIENCE, free_port, output_of, tool
from .harness.tree import Tree

ZONE = "shop.test"
HOSTS = [f"host{number} A 192.0.2.{number}" for number in range(20)]
SECRET = base64.b64encode(b"a secret that only this test has").decode()
# Nothing else is of interest here, and the runs are quicker without it.
SKIP = ["address", "connectivity", "delegation", "dnssec", "nameserver", "syntax", "zone", "watch"]


class ContentTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        self.tree = Tree(self.sandbox, [ZONE])
        self.zone = self.tree.zones[ZONE]
        self.zone.records = list(HOSTS)
        self.tree.publish(ZONE)

    def daemon_with(self, content):
        return self.watch(self.tree, [{"name": ZONE, "content": content, "skip": SKIP}])

    def start_primary(self):
        """A hidden primary, on a port of its own, that transfers only with the key."""
        address = "127.53.6.2"
        nsd = Nsd(self.sandbox, "primary", [address], free_port(address))
        more = f"    ip-address: {address}\n    verbosity: 2"
        (nsd.folder / "nsd.conf").write_text(SETTINGS.format(port=nsd.port, folder=nsd.folder, more=more) + f"""key:
            name: monitor
            algorithm: hmac-sha256
            secret: "{SECRET}"
        zone:
            name: {ZONE}
            zonefile: "{self.zone.file}"
            provide-xfr: 127.0.0.0/8 monitor\n""")
        nsd.spawn([tool("nsd"), "-d", "-c", nsd.folder / "nsd.conf"])
        nsd.wait_for_serial(ZONE, self.zone.serial)
        (nsd.folder / "secret").write_text(SECRET)
        return nsd, {"primary": address, "port": nsd.port,
                     "tsig": {"name": "monitor", "secret_file": str(nsd.folder / "secret")}}

    def test_a_transfer_follows_the_serial(self):
        primary, source = self.start_primary()
        daemon = self.daemon_with({key: source[key] for key in ("primary", "port")}).start()
        self.assertIn("REFUSED", daemon.wait_for_event(tag="C06_ZONE_UNREADABLE")["args"]["cause"])
        daemon.config["zones"][0]["content"] = source
        daemon.reload()
        daemon.wait_for_event(event="cleared", tag="C06_ZONE_UNREADABLE")
        daemon.wait_for_runs([ZONE], 2)
        self.assertEqual(primary.stderr().count(f"axfr for {ZONE}. from 127.0.0.1\n"), 1, primary.stderr())

        self.zone.records = [*HOSTS[:8], "old CNAME www.lapsed.test."]
        self.zone.after_signing = lambda text: text.replace("192.0.2.7", "192.0.2.77")
        self.tree.publish(ZONE)
        primary.reload()
        event = daemon.wait_for_event(tag="C01_SIGNATURE_INVALID")
        self.assertEqual((event["level"], event["args"]), ("ERROR", {"count": 1, "examples": ["host7.shop.test/A"]}))
        daemon.wait_for_event(tag="C06_RECORDS_LOST")
        daemon.wait_for_event(tag="C05_TARGET_UNREGISTERED")
        self.assertEqual(daemon.stop(), 0)

        # The findings outlast a restart, as does the size before the loss.
        daemon.start().wait_for_runs([ZONE], 3)
        self.assertEqual([event["tag"] for event in daemon.events(event="cleared")], ["C06_ZONE_UNREADABLE"])

    def test_a_file_follows_its_includes_and_the_clock(self):
        folder = self.sandbox.folder("files")
        (folder / "zone").write_text("$INCLUDE signed\n")
        daemon = self.daemon_with({"file": str(folder / "zone")}).start()
        self.assertIn("zone:1: cannot read", daemon.wait_for_event(tag="C06_ZONE_UNREADABLE")["args"]["cause"])
        output_of([tool("ldns-signzone"), "-e", str(int(time.time()) + 6), "-f", folder / "new",
                   self.zone.file.with_suffix(".unsigned"), self.zone.key], self.zone.nsd.folder)
        (folder / "new").rename(folder / "signed")
        daemon.wait_for_event(event="cleared", tag="C06_ZONE_UNREADABLE")
        daemon.wait_for_event(tag="C01_SIGNATURE_EXPIRED")

        # `check` reads the content too, and its recording replays without the file.
        recording = folder / "recording"
        for options in (["--config", daemon.config_file, "--save", recording], ["--restore", recording]):
            done = subprocess.run([PROGRAM, "check", "--json", "--test", "content", *options],
                                  capture_output=True, text=True, timeout=PATIENCE)
            self.assertEqual([result["tag"] for result in json.loads(done.stdout)["results"]],
                             ["C01_SIGNATURE_EXPIRED"], done.stderr)
            (folder / "signed").unlink(missing_ok=True)

    def test_servers_that_differ_at_one_serial(self):
        hoster = self.tree.hoster
        hoster.stop()
        with open(hoster.folder / "nsd.conf", "a") as settings:  # the zone's clause is the last
            settings.write("    provide-xfr: 127.0.0.0/8 NOKEY\n")
        hoster.spawn([tool("nsd"), "-d", "-c", hoster.folder / "nsd.conf"])
        hoster.wait_for_serial(ZONE, self.zone.serial)
        file = self.sandbox.path / "zone"
        served = self.zone.file.with_suffix(".unsigned").read_text()
        file.write_text(served.replace("192.0.2.7", "192.0.2.77"))

        daemon = self.daemon_with({"file": str(file)}).start()
        found = daemon.wait_for_event(tag="C06_COPIES_DIFFER")["args"]
        self.assertEqual((found["examples"], len(found["servers"])), (["host7.shop.test"], 2))
        file.write_text(served)
        daemon.wait_for_event(event="cleared", tag="C06_COPIES_DIFFER")

    def test_a_slow_source_delays_nothing_else(self):
        with socket.create_server(("127.53.6.3", 0)) as silent:
            source = {"primary": "127.53.6.3", "port": silent.getsockname()[1]}
            daemon = self.watch(self.tree, [{"name": ZONE, "interval": "1h", "content": source, "skip": SKIP}]).start()
            daemon.wait_for("the first run", daemon.last_runs)
        # Its next regular run is an hour away.
        daemon.wait_for_event(tag="C06_ZONE_UNREADABLE")

    def test_bad_settings(self):
        for content, cause in [({}, '"content" needs either'), ({"file": "a", "primary": "::1"}, "needs either"),
                               ({"file": "a", "port": 53}, "the keys here are file, tsig"), ("a", '"content" needs')]:
            daemon = self.daemon_with(content)
            daemon.write_config()
            done = subprocess.run([PROGRAM, "validate", daemon.config_file], capture_output=True, text=True)
            self.assertEqual(done.returncode, 3)
            self.assertIn(cause, done.stderr)


if __name__ == "__main__":
    unittest.main()
