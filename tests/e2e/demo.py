"""Breaks a zone on real name servers, and shows what the monitor makes of it. All of it stays on loopback."""

import argparse
import os
import signal
import sys
import tempfile
import textwrap
import time
from pathlib import Path

from .harness.daemon import Daemon, Json
from .harness.process import Sandbox
from .harness.tree import HOSTER_SERVERS, REGISTRY_SERVERS, ROOT_SERVERS, Tree

BROKEN = "shop.test"
ZONES = [BROKEN, "blog.test"]
TAG = "H01_SIGNATURE_EXPIRED"
BOLD, DIM, RED, GREEN, YELLOW = "1", "2", "31", "32", "33"
WIDTH = 100


def paint(style: str, text: str) -> str:
    return f"\033[{style}m{text}\033[0m" if sys.stdout.isatty() and not os.environ.get("NO_COLOR") else text


def step(title: str) -> None:
    print("\n" + paint(BOLD, title), flush=True)


def say(*lines: str) -> None:
    print(*(f"   {line}".rstrip() for line in lines), sep="\n", flush=True)


def show_events(events: list[Json]) -> None:
    say("", paint(DIM, "From the alert log, whose lines are JSON objects:"))
    symptoms = [event for event in events if "explained_by" in event]
    for event in events:
        if event in symptoms:
            continue
        raised = event["event"] != "cleared"
        colour = GREEN if not raised else YELLOW if event["level"] == "WARNING" else RED
        say(paint(colour, f"{event['event']:<8}{event['level']:<9}") + f"{event['zone']}  {event['tag']}")
        if raised and event["tag"] == TAG:
            say(*textwrap.wrap(event["message"], WIDTH - 3, initial_indent=" " * 17, subsequent_indent=" " * 17))
    if symptoms:
        say(paint(DIM, f"{len(symptoms)} more events follow from this one cause, and name it in explained_by."))


def show_metrics(daemon: Daemon) -> None:
    say("", paint(DIM, f"From http://{daemon.address}/metrics, where a health of 0 is ok and 3 is down:"))
    for line in daemon.get("/metrics").splitlines():
        if line.startswith(("zonewarden_health{", "zonewarden_cause{")):
            say(line)


def change(tree: Tree, daemon: Daemon, expired: bool) -> None:
    """Changes the zone, waits for the monitor to notice, and shows what it says."""
    known = len(daemon.events())
    tree.set_signatures_expired(BROKEN, expired)
    start = time.monotonic()
    daemon.wait_for_event(event="raised" if expired else "cleared", zone=BROKEN, tag=TAG)
    say(f"Two runs agreed on it after {time.monotonic() - start:.1f} s.")
    daemon.wait_for_runs([BROKEN])
    show_events([event for event in daemon.events()[known:] if event["level"] != "NOTICE"])
    show_metrics(daemon)


def play(sandbox: Sandbox, pause: bool) -> None:
    step("1. Three NSD servers start on loopback, with a signed tree")
    tree = Tree(sandbox, ZONES)
    for zones, servers in (("the root", ROOT_SERVERS), ("test", REGISTRY_SERVERS), (", ".join(ZONES), HOSTER_SERVERS)):
        say(f"{zones:<24}{' and '.join(servers.values())}, port {tree.port}")

    step(f"2. zonewarden checks {' and '.join(ZONES)} every two seconds")
    daemon = Daemon.watching(sandbox, tree, ZONES).start()
    daemon.wait_for_runs(ZONES, 2)
    if trouble := [event for event in daemon.events() if event["level"] != "NOTICE"]:
        raise RuntimeError(f"the zones should be healthy, but there is {trouble[0]}")
    say(f"Both are healthy. The status page is at http://{daemon.address}/")
    show_metrics(daemon)

    step(f"3. The signatures of {BROKEN} expire")
    change(tree, daemon, expired=True)
    if pause:
        input(f"\n   See http://{daemon.address}/?zone={BROKEN}, then press Enter to fix the zone. ")

    step(f"4. {BROKEN} is signed again")
    change(tree, daemon, expired=False)
    step("The zone has recovered. To watch your own: ./dev run ZONE...")


def main() -> None:
    parser = argparse.ArgumentParser(prog="./dev demo", description=__doc__)
    parser.add_argument("--pause", action="store_true", help="wait while the zone is broken, to look at its page")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with tempfile.TemporaryDirectory(prefix="zonewarden-demo-") as folder, Sandbox(Path(folder)) as sandbox:
        try:
            play(sandbox, options.pause)
        except (AssertionError, RuntimeError, OSError) as error:
            sys.exit(f"demo: {error}\n{sandbox.log_tails()}")
        except (KeyboardInterrupt, EOFError):
            sys.exit(130)


if __name__ == "__main__":
    main()
