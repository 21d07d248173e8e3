"""Times `check --zone-file` beside ldns-verify-zone, dnssec-verify and kzonecheck, on signed zones of given sizes.

Each zone has one address record a name, and is signed by dnssec-signzone.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple, Sequence

from tests.e2e.harness.daemon import PROGRAM
from tests.e2e.harness.process import SOURCE, tool

ZONE = "bench.test"
# An address record, an NSEC or NSEC3 record, and a signature for each.
RECORDS_PER_NAME = 4


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def signed_zone(folder: Path, records: int, algorithm: str, nsec3: bool) -> Path:
    """Made once, since signing takes longer than any check. Its signatures last ten years."""
    signed = folder / f"{records}-{algorithm}-{'nsec3' if nsec3 else 'nsec'}" / "signed"
    if signed.exists():
        return signed
    signed.parent.mkdir(parents=True, exist_ok=True)
    with open(signed.with_name("plain"), "w") as plain:
        plain.write("$TTL 3600\n@ SOA ns hostmaster 1 14400 3600 1209600 3600\n@ NS ns\nns A 192.0.2.1\n")
        for number in range(records // RECORDS_PER_NAME):
            data = f"A 192.0.2.{number % 256}" if number % 2 else f"AAAA 2001:db8::{number % 65536:x}"
            plain.write(f"host{number} {data}\n")

    def run(name: str, *arguments: str) -> None:
        subprocess.run([tool(name), *arguments], cwd=signed.parent, check=True, stdout=subprocess.DEVNULL)
    run("dnssec-keygen", "-q", "-a", algorithm, "-f", "KSK", ZONE)
    run("dnssec-keygen", "-q", "-a", algorithm, ZONE)
    run("dnssec-signzone", "-q", "-S", "-P", "-O", "full", "-e", "+315360000", *(["-3", "-"] if nsec3 else []),
        "-o", ZONE, "-f", "unfinished", "plain")
    return signed.with_name("unfinished").rename(signed)


def cost_of(command: Sequence[str | Path]) -> Cost:
    """The peak memory of a child is at least that of this script when it forked."""
    start = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"{command[0]} rejects the zone")
    return Cost(time.monotonic() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--records", type=int, nargs="+", default=[100_000, 1_000_000], help="the zones' sizes")
    parser.add_argument("--algorithm", default="ECDSAP256SHA256", help="as dnssec-keygen names it")
    parser.add_argument("--nsec3", action="store_true", help="sign with NSEC3 instead of NSEC")
    parser.add_argument("--folder", type=Path, default=SOURCE / "build-bench/zone-files", help="where zones are kept")
    options = parser.parse_args()

    print("| Records | Program | Seconds | CPU seconds | Peak memory, MB |\n|---|---|---|---|---|")
    for records in options.records:
        file = signed_zone(options.folder, records, options.algorithm, options.nsec3)
        commands: list[list[str | Path]] = [
            [PROGRAM, "check", "--zone-file", file, ZONE],
            [tool("ldns-verify-zone"), file],
            [tool("dnssec-verify"), "-o", ZONE, file],
            [tool("kzonecheck"), "-d", "on", "-o", ZONE, file],
        ]
        for command in commands:
            cost = cost_of(command)
            print(f"| {records:,} | {Path(command[0]).name} | {cost.seconds:.1f} | {cost.cpu_seconds:.2f} "
                  f"| {cost.megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
