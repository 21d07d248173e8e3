"""Which servers and zones the benchmark's tree has. Its shape is that of the real one."""

import itertools
from typing import NamedTuple, Sequence

# Address01 accepts only globally reachable addresses. These belong to AS112, the sink that anyone may run a copy of,
# and here they are local addresses of a namespace that has no route out.
NETWORKS = [("192.31.196.0/24", "2001:4:112::/48"), ("192.175.48.0/24", "2620:4f:8000::/48")]
AS_SERVICE = "asnlookup.zonemaster.net."  # the first that both programs try by default
SERIAL = 2020010101
SIGNED_ONE_IN = 5

_host_numbers = itertools.count(20)


class Operator(NamedTuple):
    """Runs dual-stack name servers, in alternating networks."""

    domain: str
    servers: dict[str, list[str]]  # addresses by name

    def addresses(self) -> list[str]:
        return [address for addresses in self.servers.values() for address in addresses]

    def domains(self) -> list[str]:
        """Those that hold its servers' names."""
        return sorted({name.partition(".")[2] for name in self.servers})


def _host() -> list[str]:
    last, network = divmod(next(_host_numbers), len(NETWORKS))
    v4, v6 = NETWORKS[network]
    return [v4.removesuffix("0/24") + str(last), v6.removesuffix("/48") + str(last)]


def _operator(domains: Sequence[str], hosts_per_name: int = 1) -> Operator:
    """With one server name in each of `domains`."""
    return Operator(domains[0], {f"ns{number}.{domain}": [address for _ in range(hosts_per_name) for address in _host()]
                                 for number, domain in enumerate(domains, 1)})


ROOT = _operator(["root."] * 13)
REGISTRIES = {tld: _operator([f"nic.{tld}"] * servers)
              for tld, servers in (("xa.", 13), ("xb.", 13), ("xc.", 6), ("xd.", 4))}
SERVICES = _operator(["services.xb."] * 2)
# Providers have two names of six addresses each, or four names in four TLDs, or two plain dual-stack servers.
_SHAPES = [(["xa."] * 2, 3), (list(REGISTRIES), 1), (["xa."] * 2, 1)]
PROVIDERS = [_operator([f"provider{number}.{tld}" for tld in tlds], hosts)
             for number, (tlds, hosts) in zip(range(20), itertools.cycle(_SHAPES))]
OPERATORS = [ROOT, *REGISTRIES.values(), SERVICES, *PROVIDERS]
# Zones whose numbers are equal modulo this have the same findings.
KINDS = SIGNED_ONE_IN * len(PROVIDERS)
_TLD_SHARES = ["xa"] * 8 + ["xb", "xc", "xd"]


def zone_name(number: int) -> str:
    return f"zone{number}.{_TLD_SHARES[number % len(_TLD_SHARES)]}"


def zone_number(name: str) -> int:
    return int(name.partition(".")[0].removeprefix("zone"))


def is_signed(number: int) -> bool:
    return number % SIGNED_ONE_IN == 0


def provider_of(number: int) -> Operator:
    return PROVIDERS[number // SIGNED_ONE_IN % len(PROVIDERS)]
