"""Fails on an #include that breaks the layering of engine/ and daemon/. Usage: check_layers.py [TOP_FOLDER]"""

import graphlib
import os
import re
import sys
from pathlib import Path
from typing import Iterator

# A folder may include itself and the folders before it. A new folder is one more word here.
ENGINE = "base dns net resolve validate zonefile audit rdap report check testcases runner"
DAEMON = "log config zones findings registration schedule store metrics api http service cli main.cpp"

LAYERS = [f"engine/{name}" for name in ENGINE.split()] + [f"daemon/{name}" for name in DAEMON.split()]
LDNS_LAYER = "engine/dns"
LDNS_HEADERS = ("ldns/", "engine/dns/ldns.hpp")
MODULES = "engine/testcases/"
SOURCE_SUFFIXES = {".cpp", ".hpp", ".def"}
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')

Includes = dict[str, list[tuple[int, str]]]  # for each file, the line number and path of what it includes


def layer_of(path: str) -> str:
    return "/".join(path.split("/")[:2])


def includes_of(file: Path, top: Path) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(file.read_text().splitlines(), 1):
        if match := INCLUDE.match(line):
            relative = file.parent / match[1]
            yield number, os.path.relpath(relative, top) if relative.is_file() else match[1]


def layer_errors(includes: Includes) -> Iterator[str]:
    for file, included in includes.items():
        layer = layer_of(file)
        if layer not in LAYERS:
            yield f"{file}: {layer} is not a known layer; add it to .ci/check_layers.py"
            continue
        forbidden = LAYERS[LAYERS.index(layer) + 1:]
        for number, path in included:
            if layer_of(path) in forbidden or path.startswith("tests/"):
                yield f"{file}:{number}: {layer} must not include {path}"
            elif path.startswith(LDNS_HEADERS) and layer != LDNS_LAYER:
                yield f"{file}:{number}: only {LDNS_LAYER} may include {path}"


def module_cycle_errors(includes: Includes) -> Iterator[str]:
    graph: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
    places = {}
    for file, included in includes.items():
        for number, path in included:
            if file.startswith(MODULES) and path.startswith(MODULES):
                user, used = file.split("/")[2], path.split("/")[2]
                if user != used:
                    graph.add(user, used)
                    places[user, used] = f"{file}:{number} includes {path}"
    try:
        graph.prepare()
    except graphlib.CycleError as error:
        cycle = error.args[1]
        yield "test case modules include each other: " + "; ".join(places[edge] for edge in zip(cycle[1:], cycle))


def main() -> int:
    top = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent.parent
    includes = {str(file.relative_to(top)): list(includes_of(file, top))
                for folder in ("engine", "daemon") for file in sorted((top / folder).rglob("*"))
                if file.suffix in SOURCE_SUFFIXES}
    errors = [*layer_errors(includes), *module_cycle_errors(includes)]
    for error in errors:
        print(error)
    return 1 if errors else 0


if __name__ == "__main__":
    sys.exit(main())
