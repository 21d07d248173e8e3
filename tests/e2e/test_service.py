"""Starting, stopping and reloading, as a service manager and an operator do it."""

import signal
import socket

from .harness.case import EndToEndTest
from .harness.notify import NotifySocket
from .harness.tree import Tree

RELOADED = "zonewarden_config_last_reload_successful"


class ServiceTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        self.tree = Tree(self.sandbox, ["shop.test", "blog.test", "wiki.test"])
        self.daemon = self.watch(self.tree, ["shop.test", "blog.test"])

    def refusal(self, daemon):
        """Starts a daemon that must refuse to run, and returns its one line."""
        daemon.launch()
        self.assertEqual(daemon.exit_status(), 3)
        self.assertEqual(len(daemon.stderr().splitlines()), 1, daemon.stderr())
        self.assertEqual(daemon.stdout(), "")
        return daemon.stderr()

    def test_sigterm_and_sigint_stop_it_cleanly(self):
        for how in (signal.SIGTERM, signal.SIGINT):
            self.daemon.start().wait_for_runs(["shop.test"])
            self.assertEqual(self.daemon.stop(how), 0)
        self.assert_no_trouble(self.daemon.events())

    def test_sigterm_in_the_middle_of_a_run_raises_nothing(self):
        self.tree.hoster.stop()
        silent = []
        for address in self.tree.hoster.addresses:
            silent.append(self.enterContext(socket.socket(type=socket.SOCK_DGRAM)))
            silent[-1].bind((address, self.tree.port))
            silent[-1].setblocking(False)
        self.daemon.config["defaults"]["confirm"] = 1
        self.daemon.start().wait_for("a query that gets no reply", lambda: silent[0].recv(512))
        self.assertEqual(self.daemon.stop(), 0)
        self.assertEqual(self.daemon.events(), [])

    def test_a_bad_configuration_gives_file_line_and_cause(self):
        self.daemon.config_file.write_text(f"hints: {self.tree.hints}\ndefaults:\n  intervall: 5m\n")
        self.assertRegex(self.refusal(self.daemon), r"zonewarden\.yaml:3\b.*intervall.*interval")

    def test_the_interval_metric_leaves_out_test_cases_that_the_profile_turns_off(self):
        profile = self.daemon.folder / "profile.json"
        profile.write_text('{"test_cases": ["basic01", "basic02"]}')
        self.daemon.config["profile"] = str(profile)
        self.daemon.config["defaults"] |= {"interval": "1h", "intervals": {"dnssec": "1m"}}
        self.assertEqual(self.daemon.start().metric("zonewarden_interval_seconds", zone="shop.test"), 3600)

    def test_a_port_in_use_is_named(self):
        self.daemon.start()
        second = self.watch(self.tree, ["shop.test"], "second", listen=self.daemon.address)
        second.write_config()
        self.assertRegex(self.refusal(second), rf"zonewarden\.yaml:2\b.*{self.daemon.address}.*in use")

    def test_a_second_daemon_on_the_same_state_is_refused(self):
        state = self.daemon.start().config["state_dir"]
        second = self.watch(self.tree, ["shop.test"], "second", state_dir=state)
        second.write_config()
        line = self.refusal(second)
        self.assertIn(state, line)
        self.assertIn("another", line.lower())
        self.daemon.wait_for_runs(["shop.test"])

    def test_sighup_swaps_the_zones_and_keeps_the_state_of_the_others(self):
        finding = {"zone": "shop.test", "tag": "B01_NO_CHILD"}
        self.tree.set_delegated("shop.test", False)
        self.daemon.start().wait_for_event(event="raised", **finding)

        self.daemon.config["zones"] = ["shop.test", "wiki.test"]
        self.daemon.reload()
        self.daemon.wait_for_runs(["shop.test", "wiki.test"], 2)
        self.assertNotIn("blog.test", self.daemon.get("/metrics"))
        self.assertEqual(self.daemon.metric("zonewarden_finding", **finding), 1)
        self.assertEqual(len(self.daemon.events(**finding)), 1)

    def test_sighup_reopens_the_alert_log(self):
        self.daemon.start().wait_for("the alert log", self.daemon.alert_log.exists)
        rotated = self.daemon.alert_log.rename(self.daemon.folder / "alerts.jsonl.1")
        self.daemon.reload()
        self.daemon.wait_for("a new alert log", self.daemon.alert_log.exists)
        self.tree.set_delegated("shop.test", False)
        self.daemon.wait_for_event(event="raised", tag="B01_NO_CHILD")
        self.assertNotIn("B01_NO_CHILD", rotated.read_text())

    def test_sighup_with_a_bad_file_keeps_the_old_configuration(self):
        self.assertEqual(self.daemon.start().metric(RELOADED), 1)
        self.daemon.config["zones"] = [{"name": "wiki.test", "skip": ["zone99"]}]
        self.daemon.reload()
        self.daemon.wait_for("the failed reload", lambda: self.daemon.metric(RELOADED) == 0)
        self.assertRegex(self.daemon.stderr(), r"zonewarden\.yaml:\d+.*zone99")
        self.daemon.wait_for_runs(["shop.test", "blog.test"])
        self.assertNotIn("wiki.test", self.daemon.get("/metrics"))

        self.daemon.config["zones"] = ["wiki.test"]
        self.daemon.reload()
        self.daemon.wait_for("the good reload", lambda: self.daemon.metric(RELOADED) == 1)
        self.daemon.wait_for_runs(["wiki.test"])

    def test_systemd_hears_of_readiness_reloads_life_and_the_end(self):
        systemd = NotifySocket(self.sandbox)
        self.daemon.write_config()
        self.daemon.launch(systemd.environment | {"WATCHDOG_USEC": "2000000"})
        systemd.wait_for("READY=1")
        self.assertIn("shop.test", self.daemon.get("/metrics"))
        for _ in range(2):
            systemd.wait_for("WATCHDOG=1")

        for zones in (["wiki.test"], "not a list"):  # a failed reload must end in READY=1 too
            self.daemon.config["zones"] = zones
            self.daemon.reload()
            self.assertNotIn("READY=1", systemd.wait_for("RELOADING=1"))
            systemd.wait_for("READY=1")
            self.assertIn("wiki.test", self.daemon.get("/metrics"))

        self.daemon.child.terminate()
        systemd.wait_for("STOPPING=1")
        self.assertEqual(self.daemon.exit_status(), 0)

    def test_a_reload_that_fails_with_a_long_message_ends_too(self):
        systemd = NotifySocket(self.sandbox)
        self.daemon.start(systemd.environment)
        self.daemon.config["zone_lists"] = ["x" * 4000]
        self.daemon.reload()
        systemd.wait_for("RELOADING=1")
        systemd.wait_for("READY=1")
        self.assertEqual(self.daemon.metric(RELOADED), 0)

    def test_it_runs_with_its_standard_streams_closed(self):
        self.daemon.start(wrapper=["sh", "-c", 'exec "$@" <&- >&- 2>&-', "sh"]).wait_for_runs(["shop.test"])
        self.assertEqual(self.daemon.stop(), 0)

    def test_diagnostics_have_a_time_unless_they_go_to_the_journal(self):
        self.daemon.start({"JOURNAL_STREAM": "8:1"}).stop()
        self.assertRegex(self.daemon.stderr().splitlines()[-1], r"^\d{4}-\S+Z info: stopping")
        stream = (self.daemon.folder / "stderr.log").stat()
        self.daemon.start({"JOURNAL_STREAM": f"{stream.st_dev}:{stream.st_ino}"}).stop()
        self.assertEqual(self.daemon.stderr().splitlines()[-1], "info: stopping")
