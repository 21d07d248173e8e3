"""Compiles each changed C++ file alone, and runs clang's static analyzer on those of the product.

The unity build shows neither a missing #include nor anything to the analyzer. `./dev analyze` runs this script.
"""

import argparse
import functools
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

LAST_RELEASE = "2d46b13"

TOP = Path(__file__).resolve().parent.parent
BUILD = TOP / os.environ.get("BUILD_FOLDER", "build")
FOLDERS = ("engine", "daemon", "tests")
COMPILER = ["clang++-19", "-std=c++20"]
ANALYZER = ["--analyze", "--analyzer-output", "text", "-Xclang", "-analyzer-werror",
            "-Xclang", "-analyzer-config", "-Xclang", "mode=shallow,max-nodes=10000"]
# Widely used headers, the largest first. A file gets one precompiled only if it includes that header anyway, so
# that no missing #include is hidden.
COMMON_HEADERS = ["tests/support/scenario.hpp", "engine/check/check.hpp", "engine/report/report.hpp",
                  "engine/dns/message.hpp", "engine/dns/name.hpp"]
MIN_USERS_TO_PRECOMPILE = 3


def changed_files(since: str) -> list[str]:
    """All files, if git cannot tell."""
    files = sorted(str(file.relative_to(TOP)) for folder in FOLDERS for file in (TOP / folder).rglob("*.[ch]pp"))
    changed = set()
    try:
        for command in (["diff", "--name-only", "--relative", since, "--"], ["ls-files", "--others"]):
            changed.update(subprocess.check_output(["git", *command, *FOLDERS], cwd=TOP, text=True).splitlines())
    except (OSError, subprocess.CalledProcessError):
        print(f"Cannot compare with {since}, so every file is checked.", flush=True)
        return files
    return [file for file in files if file in changed]


def holds_generated_headers(folder: Path) -> bool:
    return folder.is_relative_to(BUILD) and any(file.suffix in (".hpp", ".h", ".inc") for file in folder.glob("*"))


def preprocessor_flags() -> list[str]:
    """Those of all targets together, so that one precompiled header suits every file."""
    flags = {flag: None for entry in json.loads((BUILD / "compile_commands.json").read_text())
             for flag in shlex.split(entry["command"]) if flag.startswith(("-I", "-isystem", "-D"))}
    return [f"-I{TOP}", f"-I{BUILD}"] + [flag for flag in flags if not re.match("-I[^/]", flag)
                                         or holds_generated_headers((BUILD / flag[2:]).resolve())]


@functools.cache
def direct_includes(file: str) -> list[str]:
    path = TOP / file
    return re.findall(r'^#include "(.+)"', path.read_text(), re.MULTILINE) if path.is_file() else []


def common_header_of(file: str) -> str | None:
    included: set[str] = set()
    pending = [file]
    while pending:
        new = set(direct_includes(pending.pop())) - included
        included |= new
        pending += new
    return next((header for header in COMMON_HEADERS if header in included), None)


class Checker:
    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.command = COMPILER + preprocessor_flags()
        self.precompiled: dict[str | None, Path] = {}

    def compile(self, file: str, *arguments: str | Path) -> bool:
        done = subprocess.run([*self.command, *arguments], cwd=BUILD, capture_output=True, text=True)
        if done.returncode != 0:
            print(f"{file}:\n{done.stderr}", flush=True)
        return done.returncode == 0

    def file_that_includes(self, header: str) -> Path:
        """`#pragma once` has no effect in the main file."""
        wrapper = self.scratch / header.replace("/", "-")
        wrapper.write_text(f'#include "{TOP / header}"\n')
        return wrapper

    def precompile(self, header: str) -> bool:
        wrapper = self.file_that_includes(header)
        output = wrapper.with_suffix(".pch")
        if not self.compile(header, "-fpch-instantiate-templates", "-x", "c++-header", wrapper, "-o", output):
            return False
        self.precompiled[header] = output
        return True

    def check(self, file: str) -> bool:
        if file in self.precompiled:
            return True
        precompiled = self.precompiled.get(common_header_of(file))
        options = ["-include-pch", str(precompiled)] if precompiled else []
        if file.endswith(".hpp"):
            return self.compile(file, *options, "-fsyntax-only", "-x", "c++", self.file_that_includes(file))
        return self.compile(file, *options, *(["-fsyntax-only"] if file.startswith("tests/") else ANALYZER), TOP / file)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev analyze", description=__doc__)
    parser.add_argument("--since", metavar="COMMIT", default=os.environ.get("CHANGED_SINCE", LAST_RELEASE),
                        help="check what differs from this commit (default: $CHANGED_SINCE, or the last release)")
    parser.add_argument("files", nargs="*", metavar="FILE", help="check these instead; paths from the top folder")
    options = parser.parse_args()
    files = [os.path.relpath(TOP / file, TOP) for file in options.files] or changed_files(options.since)
    for file in files:
        if not (TOP / file).is_file():
            parser.error(f"there is no file {file}")

    used = [common_header_of(file) for file in files]
    headers = [header for header in COMMON_HEADERS if used.count(header) >= MIN_USERS_TO_PRECOMPILE]
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        checker = Checker(Path(scratch))
        failures = list(pool.map(checker.precompile, headers)).count(False)
        failures += list(pool.map(checker.check, files)).count(False)
    print(f"{len(files)} files checked, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
