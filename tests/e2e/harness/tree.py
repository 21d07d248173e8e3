"""A small signed DNS tree on loopback: a root, the top-level domain `test`, and a hoster with the zones to watch."""

import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable, Sequence

from .nsd import Nsd
from .process import Sandbox, free_port, output_of, tool

DAY = 86400
ROOT_SERVERS = {"a.root": "127.53.0.1", "b.root": "127.53.0.2"}
REGISTRY_SERVERS = {"a.nic.test": "127.53.1.1", "b.nic.test": "127.53.1.2"}
HOSTER_SERVERS = {"ns1.hoster.test": "127.53.2.1", "ns2.hoster.test": "127.53.3.1"}
# Where the default profile looks up AS numbers. Here the private root answers for that name.
AS_SERVICE = "origin.asnlookup.zonemaster.net"


@dataclass
class Zone:
    name: str  # without the final dot, so "" for the root
    servers: dict[str, str]
    nsd: Nsd
    records: list[str] = field(default_factory=list)
    delegated: bool = True
    signed: bool = True
    signatures_end_in: int = 60 * DAY  # seconds; negative for signatures that have expired
    signing_options: list[str] = field(default_factory=list)  # for ldns-signzone
    after_signing: Callable[[str], str] = str  # edits the signed zone file
    serial: int = 2020010100
    key: str = ""  # the base name of the key's files

    @property
    def origin(self) -> str:
        return self.name + "."

    @property
    def file(self) -> Path:
        return self.nsd.folder / f"{self.name or 'root'}.zone"

    def ds(self) -> str:
        return (self.nsd.folder / f"{self.key}.ds").read_text().strip()

    def server_records(self) -> list[str]:
        """The NS records, with the addresses of those servers that lie within the zone."""
        glue = [f"{ns}. A {address}" for ns, address in self.servers.items() if f"{ns}.".endswith(self.origin)]
        return [f"{self.origin} NS {ns}." for ns in self.servers] + glue


def records_about_servers() -> list[str]:
    """PTR and AS data, so that healthy zones have nothing to be warned about."""
    records = []
    for number, (ns, address) in enumerate(HOSTER_SERVERS.items()):
        backwards = ".".join(reversed(address.split(".")))
        network = address.rsplit(".", 1)[0] + ".0/24"
        records.append(f"{backwards}.in-addr.arpa. PTR {ns}.")
        records.append(f'{backwards}.{AS_SERVICE}. TXT "{64500 + number} | {network} | ZZ | test | 2020-01-01"')
    return records


class Tree:
    """Serves `zones`, all healthy at first. Each change returns once the servers answer with it."""

    def __init__(self, sandbox: Sandbox, zones: Sequence[str], rate_limiting: bool = False) -> None:
        self.port = free_port(ROOT_SERVERS["a.root"])
        self.root, self.registry, self.hoster = (
            Nsd(sandbox, f"nsd-{name}", list(servers.values()), self.port)
            for name, servers in (("root", ROOT_SERVERS), ("registry", REGISTRY_SERVERS), ("hoster", HOSTER_SERVERS)))
        self.zones = {name: Zone(name, HOSTER_SERVERS, self.hoster) for name in ["hoster.test", *zones]}
        self.zones["test"] = Zone("test", REGISTRY_SERVERS, self.registry)
        self.zones[""] = Zone("", ROOT_SERVERS, self.root, records_about_servers())
        for name in zones:
            self.zones[name].records = ["@ MX 0 .", '@ TXT "v=spf1 -all"']
        self.zones["hoster.test"].records = ["@ MX 10 mail", "mail A 127.53.2.25"]

        for zone in self.zones.values():  # children first, since a parent needs their DS
            keygen = [tool("ldns-keygen"), "-a", "ECDSAP256SHA256", "-k", zone.origin]
            zone.key = output_of(keygen, zone.nsd.folder).strip()
            self._sign(zone)
        for nsd in (self.root, self.registry, self.hoster):
            nsd.start({zone.origin: zone.file for zone in self.zones.values() if zone.nsd is nsd}, rate_limiting)
        for zone in self.zones.values():
            zone.nsd.wait_for_serial(zone.origin, zone.serial)

        self.hints = self.root.folder / "root.hints"
        self.hints.write_text("".join(f". 3600 NS {ns}.\n{ns}. 3600 A {ip}\n" for ns, ip in ROOT_SERVERS.items()))

    def publish(self, name: str) -> None:
        """Signs and loads a zone again, after a change to self.zones[name] or to its children."""
        zone = self.zones[name]
        self._sign(zone)
        zone.nsd.reload()
        zone.nsd.wait_for_serial(zone.origin, zone.serial)

    def set_delegated(self, name: str, delegated: bool) -> None:
        self.zones[name].delegated = delegated
        self.publish(name.partition(".")[2])

    def set_signatures_expired(self, name: str, expired: bool) -> None:
        self.zones[name].signatures_end_in = -DAY if expired else Zone.signatures_end_in
        self.publish(name)

    def _sign(self, zone: Zone) -> None:
        zone.serial += 1
        lines = [f"$ORIGIN {zone.origin}", "$TTL 3600",
                 f"@ SOA {next(iter(zone.servers))}. hostmaster.hoster.test. {zone.serial} 14400 3600 1209600 3600",
                 *zone.server_records(), *zone.records]
        for child in self.zones.values():
            if child is not zone and child.delegated and child.name.partition(".")[2] == zone.name:
                lines += [*child.server_records(), *([child.ds()] if child.signed else [])]
        unsigned, signed = zone.file.with_suffix(".unsigned"), zone.file.with_suffix(".signed")
        unsigned.write_text("\n".join(lines) + "\n")
        if not zone.signed:
            unsigned.replace(zone.file)
            return
        now = int(time.time())
        output_of([tool("ldns-signzone"), "-i", str(now - 7 * DAY), "-e", str(now + zone.signatures_end_in),
                   *zone.signing_options, "-f", signed, unsigned, zone.key], zone.nsd.folder)
        signed.write_text(zone.after_signing(signed.read_text()))
        signed.replace(zone.file)
