"""Knot DNS and BIND as primaries that sign their zones and roll the keys by their own policy, at short timers."""

import base64
import signal
from abc import ABC, abstractmethod
from pathlib import Path
from typing import Literal, Mapping, Sequence

from .process import Process, Sandbox, free_port, output_of, tool
from .tree import REGISTRY_SERVERS

Rollover = Literal["none", "ksk", "zsk", "algorithm"]

# BIND listens only on addresses that an interface has.
PRIMARY = "127.0.0.1"
SECONDARY = "127.53.5.1"
TTL = 5
# What the policies allow for a change to reach the secondary, or the registry's servers.
PROPAGATION = 3


class Signer(Process, ABC):
    def __init__(self, sandbox: Sandbox, name: str, port: int) -> None:
        super().__init__(sandbox, name)
        self.port = port

    def zone_file(self, zone: str) -> Path:
        return self.folder / f"{zone}.zone"

    def apply(self, policies: Mapping[str, Rollover]) -> None:
        """Starts or reloads it, with a policy for each zone that calls for that kind of rollover."""
        command = self._configure(policies)
        if self.running:
            self.child.send_signal(signal.SIGHUP)
        else:
            self.spawn(command)

    @abstractmethod
    def _configure(self, policies: Mapping[str, Rollover]) -> Sequence[str | Path]:
        """Writes the configuration, and returns the command that starts the server."""

    @abstractmethod
    def ds_changed(self, zone: str, added: set[int], removed: set[int]) -> None:
        """Called with key tags once the parent serves a new DS set."""


KNOT_SETTINGS = """\
server:
  listen: {primary}@{port}
  rundir: {folder}
  udp-workers: 1
  tcp-workers: 1
  background-workers: 1
log:
  - target: stderr
    any: info
database:
  storage: {folder}
  journal-db-max-size: 20M
  kasp-db-max-size: 20M
  timer-db-max-size: 20M
remote:
  - id: secondary
    address: {secondary}@{port}
  - id: registry
    address: {registry}@{port}
acl:
  - id: transfer
    address: 127.0.0.0/8
    action: transfer
submission:
  - id: registry
    parent: registry
    check-interval: 2
    parent-delay: {propagation}
policy:
{policies}
template:
  - id: default
    storage: {folder}
    zonefile-sync: -1
    dnssec-signing: on
    notify: secondary
    acl: transfer
zone:
{zones}
"""
KNOT_POLICY = """\
  - id: {name}
    algorithm: {algorithm}
    ksk-lifetime: {ksk_lifetime}
    zsk-lifetime: {zsk_lifetime}
    dnskey-ttl: {ttl}
    zone-max-ttl: {ttl}
    propagation-delay: {propagation}
    ksk-submission: registry
"""


class KnotSigner(Signer):
    LIFETIME = 30

    def __init__(self, sandbox: Sandbox, port: int) -> None:
        super().__init__(sandbox, "knot", port)

    def _configure(self, policies: Mapping[str, Rollover]) -> Sequence[str | Path]:
        file = self.folder / "knot.conf"
        file.write_text(KNOT_SETTINGS.format(
            primary=PRIMARY, secondary=SECONDARY, registry=REGISTRY_SERVERS["a.nic.test"], port=self.port,
            folder=self.folder, propagation=PROPAGATION,
            policies="".join(KNOT_POLICY.format(
                name=zone, algorithm="ed25519" if rollover == "algorithm" else "ecdsap256sha256",
                ksk_lifetime=self.LIFETIME if rollover == "ksk" else 0,
                zsk_lifetime=self.LIFETIME if rollover == "zsk" else 0,
                ttl=TTL, propagation=PROPAGATION) for zone, rollover in policies.items()),
            zones="\n".join(f"  - domain: {zone}\n    dnssec-policy: {zone}" for zone in policies)))
        return [tool("knotd"), "-c", file]

    def ds_changed(self, zone: str, added: set[int], removed: set[int]) -> None:
        """Knot asks the parent itself."""


BIND_KEY = 'key control {{ algorithm hmac-sha256; secret "{secret}"; }};\n'.format(
    secret=base64.b64encode(b"a secret that only this test has").decode())
BIND_SETTINGS = """\
controls {{ inet {primary} port {control_port} allow {{ {primary}; }} keys {{ control; }}; }};
options {{
    directory "{folder}";
    pid-file none;
    session-keyfile none;
    listen-on port {port} {{ {primary}; }};
    listen-on-v6 {{ none; }};
    recursion no;
    dnssec-validation no;
    allow-transfer {{ 127.0.0.0/8; }};
    notify explicit;
    notify-delay 0;
    also-notify {{ {secondary} port {port}; }};
}};
"""
# BIND allows validity minus refresh for signing the zone with a new key, so that difference sets the test's length. It
# must exceed a tenth of the validity. BIND also dates signatures back by an hour, so with a shorter validity they
# would be in the last tenth of their life, and the zone at risk.
BIND_ZONE = """\
dnssec-policy "{zone}" {{
    keys {{ ksk lifetime {ksk_lifetime} algorithm {algorithm}; zsk lifetime {zsk_lifetime} algorithm {algorithm}; }};
    dnskey-ttl {ttl};
    max-zone-ttl {ttl};
    parent-ds-ttl {ttl};
    zone-propagation-delay {propagation};
    parent-propagation-delay {propagation};
    publish-safety 0;
    retire-safety 0;
    signatures-validity 500;
    signatures-validity-dnskey 500;
    signatures-refresh 448;
    signatures-jitter 0;
}};
zone "{zone}" {{ type primary; file "{zone}.zone"; inline-signing yes; dnssec-policy "{zone}"; }};
"""


class BindSigner(Signer):
    """BIND refuses a lifetime shorter than a rollover, so the zones start with keys that are nearly that old."""

    LIFETIME = 3600
    FIRST_KEYS_AGE = LIFETIME - 10

    def __init__(self, sandbox: Sandbox, port: int) -> None:
        super().__init__(sandbox, "bind", port)
        self.control_port = free_port(PRIMARY)
        self.key_file = self.folder / "rndc.key"
        self.key_file.write_text(BIND_KEY)

    def _configure(self, policies: Mapping[str, Rollover]) -> Sequence[str | Path]:
        text = BIND_KEY + BIND_SETTINGS.format(primary=PRIMARY, secondary=SECONDARY, port=self.port,
                                               control_port=self.control_port, folder=self.folder)
        for zone, rollover in policies.items():
            if not self.running:
                self._make_first_keys(zone)
            text += BIND_ZONE.format(
                zone=zone, algorithm="ed25519" if rollover == "algorithm" else "ecdsap256sha256",
                ksk_lifetime=self.LIFETIME if rollover == "ksk" else "unlimited",
                zsk_lifetime=self.LIFETIME if rollover == "zsk" else "unlimited", ttl=TTL, propagation=PROPAGATION)
        file = self.folder / "named.conf"
        file.write_text(text)
        return [tool("named"), "-g", "-4", "-n", "1", "-c", file]

    def _make_first_keys(self, zone: str) -> None:
        then = f"-{self.FIRST_KEYS_AGE}"
        keygen = [tool("dnssec-keygen"), "-a", "ecdsap256sha256", "-L", str(TTL), "-P", then, "-A", then]
        output_of([*keygen, zone], self.folder)
        output_of([*keygen, "-f", "KSK", "-P", "sync", then, zone], self.folder)

    def ds_changed(self, zone: str, added: set[int], removed: set[int]) -> None:
        """Left to itself, BIND would ask the parent once an hour."""
        rndc: list[str | Path] = [tool("rndc"), "-k", self.key_file, "-s", PRIMARY, "-p", str(self.control_port)]
        for state, keytags in (("published", added), ("withdrawn", removed)):
            for keytag in keytags:
                output_of([*rndc, "dnssec", "-checkds", "-key", str(keytag), state, zone])
