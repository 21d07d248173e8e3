"""Real signers roll their keys by their own policies, and the daemon finds nothing wrong at any time."""

import time

from .harness.case import EndToEndTest
from .harness.rollovers import ZONE_FILE, SignedZones
from .harness.signers import BindSigner, KnotSigner
from .harness.tree import Tree

ROLLOVERS = {"ksk.test": "ksk", "zsk.test": "zsk", "algorithm.test": "algorithm"}
ZONES = list(ROLLOVERS)
ED25519 = 15
# Only a failing test waits this long.
ROLLOVER_PATIENCE = 400


class RolloverCase(EndToEndTest):
    def roll_all_keys(self, signer_class):
        tree = Tree(self.sandbox, [])
        signer = signer_class(self.sandbox, tree.port)
        for zone in ZONES:
            signer.zone_file(zone).write_text(ZONE_FILE)
        signer.apply(dict.fromkeys(ZONES, "none"))
        self.zones = SignedZones(self.sandbox, tree, signer, ZONES)
        first_keys = {zone: self.zones.keys(zone) for zone in ZONES}

        anchor = self.sandbox.path / "root.ds"
        anchor.write_text(tree.zones[""].ds() + "\n")
        self.daemon = self.watch(tree, ZONES, trust_anchor=str(anchor), defaults={"interval": "3s"}).start()
        self.daemon.wait_for_runs(ZONES, 2)

        signer.apply(ROLLOVERS)
        retiring = {"ksk.test": {key for key in first_keys["ksk.test"] if key.is_ksk},
                    "zsk.test": {key for key in first_keys["zsk.test"] if not key.is_ksk},
                    "algorithm.test": first_keys["algorithm.test"]}
        self.assertEqual([len(keys) for keys in retiring.values()], [1, 1, 2])
        self.watch_until("the old keys to go", lambda: all(self.are_gone(*each) for each in retiring.items()))
        self.assertEqual({key.algorithm for key in self.zones.keys("algorithm.test")}, {ED25519})

        # A finding about the last step needs two runs to be confirmed, and the first may have started before that step.
        for _ in range(3):
            before = self.daemon.last_runs()
            self.watch_until("another run of each zone",
                             lambda: all(ended > before[zone] for zone, ended in self.daemon.last_runs().items()))
        self.assertEqual({event["zone"] for event in self.daemon.events(event="raised", tag="W01_DS_CHANGED")},
                         {"ksk.test", "algorithm.test"})

    def are_gone(self, zone, old_keys):
        keys = self.zones.keys(zone)
        return keys and not keys & old_keys and not self.zones.ds_keytags(zone) & {key.keytag for key in old_keys}

    def watch_until(self, what, condition):
        def look():
            time.sleep(1)  # Each look starts several programs.
            self.zones.follow_cds()
            done = condition()
            self.assertEqual([event for event in self.daemon.events() if event["level"] in ("ERROR", "CRITICAL")], [])
            health = {each.labels["zone"]: each.value for each in self.daemon.samples("zonewarden_health")}
            self.assertEqual(health, dict.fromkeys(ZONES, 0))
            return done
        self.daemon.wait_for(what, look, ROLLOVER_PATIENCE)


class KnotTest(RolloverCase):
    def test_ksk_zsk_and_algorithm_rollovers_raise_no_error(self):
        self.roll_all_keys(KnotSigner)


class BindTest(RolloverCase):
    def test_ksk_zsk_and_algorithm_rollovers_raise_no_error(self):
        self.roll_all_keys(BindSigner)
