"""The Registration module against an HTTPS server on loopback."""

import calendar
import gzip
import json
import os
import subprocess
import time
import urllib.request

from .harness.case import EndToEndTest
from .harness.daemon import PROGRAM
from .harness.process import PATIENCE
from .harness.rdap import NO_PROXY, PROXIED_HOST, Proxy, RdapServer, Reply, date_in, domain_object
from .harness.tree import Tree

SHOP = "/domain/shop.test"
EXPIRY = "zonewarden_registration_expiry_timestamp_seconds"


class RegistrationTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        self.tree = Tree(self.sandbox, ["shop.test"])
        self.rdap = RdapServer(self.sandbox)

    def program(self, *arguments, environment=NO_PROXY):
        return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, timeout=PATIENCE,
                              env=os.environ | environment)

    def check(self, *arguments, environment=NO_PROXY, **settings):
        config = self.sandbox.path / "check.yaml"
        config.write_text(json.dumps({"hints": str(self.tree.hints), "port": self.tree.port,
                                      "rdap": self.rdap.settings} | settings))
        return self.program("check", "--config", config, *arguments, environment=environment)

    def start(self):
        defaults = {"skip": ["address", "connectivity", "dnssec", "nameserver", "syntax", "zone"]}
        return self.watch(self.tree, ["shop.test"], rdap=self.rdap.settings, defaults=defaults).start(NO_PROXY)

    def test_check_asks_only_when_told_and_its_recording_replays(self):
        self.rdap.serve(SHOP, domain_object("shop.test", date_in(360), link=self.rdap.url + "/registrar" + SHOP))
        self.rdap.serve("/registrar" + SHOP, domain_object("shop.test", date_in(-5)))
        self.check("shop.test")
        self.check("--test", "all", "shop.test")
        self.assertEqual(self.rdap.requests, [])

        recording = self.sandbox.path / "recording"
        done = self.check("--test", "registration", "--save", recording, "shop.test", "sub.shop.test", "test")
        self.assertEqual((done.returncode, done.stdout.count("R01_EXPIRED")), (2, 2), done.stdout + done.stderr)
        self.assertEqual(self.rdap.paths(), ["/dns.json", SHOP, "/registrar" + SHOP])
        times = [when for _, when in self.rdap.requests]
        self.assertGreaterEqual(min(later - earlier for earlier, later in zip(times, times[1:])), 1)
        self.assertEqual(self.check("--restore", recording).stdout.count("R01_EXPIRED"), 2)
        self.assertEqual(len(self.rdap.requests), 3)

    def test_check_says_why_a_look_up_failed(self):
        def failure(**settings):
            done = self.check("--test", "registration", "shop.test", **settings)
            self.assertEqual(done.returncode, 3, done.stdout + done.stderr)
            return done.stderr

        self.assertIn("only with rdap.bootstrap", failure(rdap=None))
        self.assertIn("certificate", failure(rdap={"bootstrap": self.rdap.settings["bootstrap"]}))
        self.assertEqual(self.rdap.requests, [])
        self.rdap.replies[SHOP] = Reply(200, gzip.compress(b" " * 10_000_000), {"Content-Encoding": "gzip"})
        self.assertIn("over the limit", failure())
        other = RdapServer(self.sandbox, "other")
        self.rdap.replies[SHOP] = Reply(302, headers={"Location": other.url + SHOP})
        self.assertIn("not a public address", failure())
        self.assertEqual(other.requests, [])

    def test_a_proxy_is_used(self):
        proxy = Proxy(self.sandbox, self.rdap.port)
        self.rdap.serve(SHOP, domain_object("shop.test", date_in(360), link=f"https://{PROXIED_HOST}/registrar{SHOP}"))
        self.rdap.serve("/registrar" + SHOP, domain_object("shop.test", date_in(20)))
        done = self.check("--test", "registration", "shop.test",
                          environment={"https_proxy": proxy.url, "no_proxy": "127.0.0.1"})
        self.assertEqual((done.returncode, proxy.targets), (1, [PROXIED_HOST + ":443"]), done.stdout + done.stderr)

    def test_expiry_is_raised_shown_kept_and_cleared(self):
        expires = date_in(20)
        self.rdap.serve(SHOP, domain_object("shop.test", expires))
        daemon = self.start()
        event = daemon.wait_for_event(event="raised", tag="R01_EXPIRES_SOON")
        self.assertEqual((event["level"], event["args"]["expires"]), ("WARNING", expires))
        self.assertEqual(json.loads(daemon.get("/api/v1/zones/shop.test"))["registration"]["expires"], expires)
        self.assertIn(expires, self.program("status", "--listen", daemon.address, "shop.test").stdout)
        self.assertEqual(daemon.stop(), 0)
        for file in (daemon.folder / "state").iterdir():
            self.assertNotIn(b"Private Holder", file.read_bytes())

        self.rdap.replies[SHOP] = Reply(429, headers={"Retry-After": "2"})
        daemon.start(NO_PROXY)
        self.assertEqual(daemon.metric(EXPIRY, zone="shop.test"),
                         calendar.timegm(time.strptime(expires, "%Y-%m-%dT%H:%M:%SZ")))
        daemon.wait_for_runs(["shop.test"])
        self.assertEqual(self.rdap.paths(), ["/dns.json", SHOP])

        def check_now():
            request = urllib.request.Request(f"http://{daemon.address}/api/v1/zones/shop.test/check", method="POST")
            return urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request).close() is None

        daemon.wait_for("a check to be accepted", check_now)
        daemon.wait_for("a failure", lambda: daemon.metric("zonewarden_registration_failures_total", source="registry"))
        daemon.wait_for_runs(["shop.test"], 2)
        self.assertEqual(len(daemon.events(tag="R01_EXPIRES_SOON")), 1)

        self.rdap.serve(SHOP, domain_object("shop.test", date_in(385)))
        daemon.wait_for("a check to be accepted", check_now)
        daemon.wait_for_event(event="cleared", tag="R01_EXPIRES_SOON")
        self.assertGreaterEqual(self.rdap.requests[3][1] - self.rdap.requests[2][1], 2)

    def test_a_hold_explains_a_delegation_that_vanishes(self):
        self.rdap.serve(SHOP, domain_object("shop.test", date_in(200)))
        daemon = self.start()
        daemon.wait_for("the first look-up", lambda: daemon.samples(EXPIRY))
        self.rdap.serve(SHOP, domain_object("shop.test", date_in(200), ["client hold"]))
        self.tree.set_delegated("shop.test", False)
        daemon.wait_for_event(event="raised", tag="R02_CLIENT_HOLD", level="ERROR")
        daemon.wait_for_event(event="raised", tag="R03_LOCK_REMOVED")
        daemon.wait_for("the cause to name the hold", lambda: any(
            finding["tag"] == "H01_NOT_DELEGATED" and "client hold" in finding["message"]
            for finding in json.loads(daemon.get("/api/v1/zones/shop.test"))["findings"]))
