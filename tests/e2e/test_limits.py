"""A limit of the server's, or of the monitor's own host, is never taken for a fault of a zone."""

import os
import resource
import socket

from .harness.case import EndToEndTest
from .harness.nsd import soa_query
from .harness.tree import Tree

RUNS = "zonewarden_runs_total"
LOCAL_ERRORS = "zonewarden_runs_with_local_errors_total"


class LimitsTest(EndToEndTest):
    def test_response_rate_limiting_gives_no_false_finding(self):
        zones = [f"zone{number}.test" for number in range(25)]
        tree = Tree(self.sandbox, zones, rate_limiting=True)
        # The zones ask for more than the default limits allow, and a single run is enough to raise a finding.
        daemon = self.watch(tree, zones, limits={}, defaults={"interval": "1s", "confirm": 1}).start()
        daemon.wait_for_runs(zones, 2)
        self.assertEqual(daemon.stop(), 0)
        self.assert_only_true_findings(daemon, zones)
        self.assertTrue(self.limits_its_rate(tree.hoster, zones[0]))

    def test_a_lack_of_file_descriptors_is_blamed_on_no_zone(self):
        zones = [f"zone{number}.test" for number in range(4)]
        daemon = self.watch(Tree(self.sandbox, zones), zones, defaults={"interval": "1s", "confirm": 1}).start()
        daemon.wait_for_runs(zones)
        pid = daemon.child.pid
        soft, hard = resource.prlimit(pid, resource.RLIMIT_NOFILE)

        resource.prlimit(pid, resource.RLIMIT_NOFILE, (3, hard))
        daemon.wait_for("a complaint", lambda: "open files" in daemon.stderr() or "descriptor" in daemon.stderr())

        # With a few to spare, a run may get some of its replies and not others.
        resource.prlimit(pid, resource.RLIMIT_NOFILE, (len(os.listdir(f"/proc/{pid}/fd")) + 2, hard))
        daemon.wait_for("runs that lacked descriptors", lambda: daemon.metric(LOCAL_ERRORS))
        before = daemon.wait_for("the count of runs", lambda: daemon.metric(RUNS))
        daemon.wait_for("more runs", lambda: daemon.metric(RUNS) >= before + 2 * len(zones))

        resource.prlimit(pid, resource.RLIMIT_NOFILE, (soft, hard))
        daemon.wait_for_runs(zones, 2)
        self.assert_only_true_findings(daemon, zones)

    def assert_only_true_findings(self, daemon, zones):
        """The zones are alike and never change, so each has the same few notices."""
        events = daemon.events()
        self.assert_no_trouble(events)
        self.assertEqual([event for event in events if event["event"] != "raised"], [])
        tags = {tuple(sorted(event["tag"] for event in events if event["zone"] == zone)) for zone in zones}
        self.assertEqual(len(tags), 1, tags)

    @staticmethod
    def limits_its_rate(nsd, zone):
        """Whether one question, asked over and over, is dropped or truncated."""
        with socket.socket(type=socket.SOCK_DGRAM) as udp:
            udp.settimeout(2)
            udp.connect((nsd.addresses[0], nsd.port))
            for _ in range(5000):
                udp.send(soa_query(zone))
                try:
                    if udp.recv(512)[2] & 0x02:
                        return True
                except TimeoutError:
                    return True
        return False
