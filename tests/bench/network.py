"""The network namespace, and the servers in it."""

import ctypes
import json
import os
import resource
import socket
import subprocess
from pathlib import Path
from typing import Sequence

from tests.e2e.harness.nsd import Nsd
from tests.e2e.harness.process import Sandbox, tool

from .generate import SERVICE_ZONES, zone_file
from .layout import OPERATORS, PROVIDERS, REGISTRIES, ROOT, SERIAL, SERVICES, Operator, zone_name

CLONE_NEWUSER = 0x10000000
CLONE_NEWNET = 0x40000000
LOAD_TIMEOUT = 600
CLIENT_IPV6 = "2001:db8::1"


def enter_namespace() -> None:
    """Moves this process into a new network namespace that has the tree's addresses and no way out."""
    user, group = os.geteuid(), os.getegid()
    if ctypes.CDLL(None, use_errno=True).unshare(CLONE_NEWNET | (CLONE_NEWUSER if user != 0 else 0)) != 0:
        raise SystemExit(f"bench: cannot make a network namespace: {os.strerror(ctypes.get_errno())}")
    if user != 0:
        for file, text in (("setgroups", "deny"), ("uid_map", f"0 {user} 1"), ("gid_map", f"0 {group} 1")):
            Path("/proc/self", file).write_text(text)
    # The servers' addresses are routes, and the host has one address a family, as a real one has. With dozens on an
    # interface, the kernel would weigh them all as the source of each IPv6 packet.
    Path("/proc/sys/net/ipv6/ip_nonlocal_bind").write_text("1")
    commands = ["link set lo up", f"address add {CLIENT_IPV6} dev lo nodad"] + [
        f"route add local {address} dev lo" for operator in OPERATORS for address in operator.addresses()]
    subprocess.run([tool("ip"), "-batch", "-"], input="\n".join(commands) + "\n", text=True, check=True)
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)


def count_tld_queries() -> None:
    """They go over UDP, as none of their answers is truncated."""
    addresses = [address for registry in REGISTRIES.values() for address in registry.addresses()]
    rules = [f"{family} daddr {{ {', '.join(each for each in addresses if separator in each)} }} counter name tld"
             for family, separator in (("ip", "."), ("ip6", ":"))]
    table = ["table inet bench {", "counter tld {}", "chain input {", "type filter hook input priority 0;", *rules, "}",
             "}", ""]
    subprocess.run([tool("nft"), "-f", "-"], input="\n".join(table), text=True, check=True)


def tld_queries() -> int:
    listing = subprocess.run([tool("nft"), "--json", "list", "counters"], capture_output=True, check=True).stdout
    return sum(int(item["counter"]["packets"]) for item in json.loads(listing)["nftables"] if "counter" in item)


def play_dead(sandbox: Sandbox, address: str) -> None:
    """Sockets that nobody reads. A closed port would answer at once with an error, which is the easy case."""
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    sandbox.enter_context(socket.socket(family, socket.SOCK_DGRAM)).bind((address, 53))
    sandbox.enter_context(socket.create_server((address, 53), family=family, backlog=0))


def serve(sandbox: Sandbox, tree: Path, zones: int, dead: Sequence[Operator], rate_limiting: bool) -> list[Nsd]:
    """Starts one NSD each for the root, the registries, the PTR and AS data, and all live providers."""
    hosted = [domain for provider in PROVIDERS for domain in provider.domains()]
    hosted += [zone_name(number) + "." for number in range(zones)]
    servers = []
    for name, operators, origins in (("root", [ROOT], ["."]),
                                     ("registries", [*REGISTRIES.values()], [*REGISTRIES]),
                                     ("services", [SERVICES], SERVICE_ZONES),
                                     ("providers", [each for each in PROVIDERS if each not in dead], hosted)):
        nsd = Nsd(sandbox, f"nsd-{name}", [address for each in operators for address in each.addresses()], 53)
        nsd.start({origin: zone_file(tree, origin) for origin in origins}, rate_limiting)
        nsd.wait_for_serial(origins[-1], SERIAL, LOAD_TIMEOUT)
        servers.append(nsd)
    for provider in dead:
        for address in provider.addresses():
            play_dead(sandbox, address)
    return servers
