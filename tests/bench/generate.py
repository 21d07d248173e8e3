"""Generates the zone files of the tree, and keeps them for the next run."""

import hashlib
import ipaddress
import multiprocessing
import shutil
import struct
import time
from functools import partial
from pathlib import Path
from typing import Iterable

from tests.e2e.harness.nsd import wire_name
from tests.e2e.harness.tree import DAY

from .layout import (AS_SERVICE, NETWORKS, OPERATORS, PROVIDERS, REGISTRIES, ROOT, SERIAL, SERVICES, Operator,
                     is_signed, provider_of, zone_name)
from .signer import Record, Signer, Type, address_record, text_record

REUSE_FOR = 20 * DAY
SIGNATURES_LAST = 60 * DAY
SERVICE_ZONES = ["in-addr.arpa.", "ip6.arpa.", AS_SERVICE]


def zone_file(folder: Path, origin: str) -> Path:
    return folder / "zones" / f"{origin}zone".lstrip(".")


def ns_records(origin: str, operator: Operator) -> list[Record]:
    return [Record(origin, Type.NS, wire_name(ns)) for ns in operator.servers]


def host_records(operator: Operator, domain: str = "") -> list[Record]:
    return [address_record(ns, address) for ns, addresses in operator.servers.items() for address in addresses
            if ns.endswith(domain)]


def write_zone(folder: Path, origin: str, operator: Operator, records: Iterable[Record], signed: bool) -> list[Record]:
    """Adds the SOA and NS records, and returns the delegation."""
    soa = (wire_name(next(iter(operator.servers))) + wire_name(f"hostmaster.{operator.domain}")
           + struct.pack("!5I", SERIAL, 14400, 3600, 1209600, 3600))
    delegation = ns_records(origin, operator)
    records = [Record(origin, Type.SOA, soa), *delegation, *records]
    if signed:
        now = int(time.time())
        signer = Signer(origin, range(now - DAY, now + SIGNATURES_LAST))
        records = signer.sign(records)
        delegation.append(signer.ksk.ds())
    zone_file(folder, origin).write_text("".join(record.line() for record in records))
    return delegation


def web_and_mail(origin: str, provider: Operator) -> list[Record]:
    server = provider.addresses()[0]
    return [address_record(origin, server), address_record(f"www.{origin}", server),
            Record(origin, Type.MX, struct.pack("!H", 10) + wire_name(f"mail.{provider.domain}")),
            text_record(origin, "v=spf1 mx -all")]


def write_customer(folder: Path, number: int) -> list[Record]:
    origin, provider = zone_name(number) + ".", provider_of(number)
    return write_zone(folder, origin, provider, web_and_mail(origin, provider), is_signed(number))


def write_provider(folder: Path, provider: Operator, domain: str) -> list[Record]:
    hosts = host_records(provider, domain)
    records = [*hosts, *web_and_mail(domain, provider), address_record(f"mail.{domain}", provider.addresses()[0])]
    return write_zone(folder, domain, provider, records, signed=True) + hosts


def records_about_servers() -> list[Record]:
    """The PTR record and the Cymru-style AS record of every server address."""
    records = []
    for operator in OPERATORS:
        for ns, addresses in operator.servers.items():
            for address in addresses:
                index, network = next((index, network) for index, pair in enumerate(NETWORKS) for network in pair
                                      if ipaddress.ip_address(address) in ipaddress.ip_network(network))
                reverse = ipaddress.ip_address(address).reverse_pointer
                as_name = reverse.replace("in-addr.arpa", "origin").replace("ip6.arpa", "origin6")
                records.append(Record(f"{reverse}.", Type.PTR, wire_name(ns)))
                records.append(text_record(f"{as_name}.{AS_SERVICE}",
                                           f"{64500 + index} | {network} | ZZ | test | 2020-01-01"))
    return records


def write_tree(folder: Path, zones: int) -> None:
    (folder / "zones").mkdir(parents=True)
    with multiprocessing.Pool() as pool:
        delegations = pool.map(partial(write_customer, folder), range(zones), chunksize=200)
    delegations += [write_provider(folder, provider, domain) for provider in PROVIDERS for domain in provider.domains()]
    delegations.append(host_records(SERVICES))

    in_root = host_records(ROOT) + host_records(SERVICES)
    for tld, registry in REGISTRIES.items():
        in_tld = [record for delegation in delegations for record in delegation if record.owner.endswith(tld)]
        in_root += host_records(registry) + write_zone(folder, tld, registry, host_records(registry) + in_tld, True)
    for origin in SERVICE_ZONES:
        records = [record for record in records_about_servers() if record.owner.endswith(origin)]
        in_root += write_zone(folder, origin, SERVICES, records, signed=False)
    ds = write_zone(folder, ".", ROOT, in_root, signed=True)[-1].data

    tag, algorithm, digest_type = struct.unpack("!HBB", ds[:4])
    (folder / "root.ds").write_text(f". DS {tag} {algorithm} {digest_type} {ds[4:].hex()}\n")
    (folder / "root.hints").write_text("".join(f". 3600 NS {ns}\n{ns} 3600 A {v4}\n{ns} 3600 AAAA {v6}\n"
                                               for ns, (v4, v6) in ROOT.servers.items()))


def cached_tree(cache: Path, zones: int) -> Path:
    """Returns the folder of a tree with this many zones, made by this code, whose signatures are fresh."""
    folder = cache / f"tree-{zones}"
    stamp = folder / "stamp"
    code = b"".join((Path(__file__).parent / name).read_bytes() for name in ("generate.py", "layout.py", "signer.py"))
    version = hashlib.sha256(code).hexdigest()
    if not (stamp.exists() and stamp.read_text() == version and time.time() - stamp.stat().st_mtime < REUSE_FOR):
        shutil.rmtree(folder, ignore_errors=True)
        write_tree(folder, zones)
        stamp.write_text(version)
    return folder
