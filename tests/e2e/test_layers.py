"""The check of the include rules, on small made-up source trees."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from .harness.process import SOURCE


def check(includes):
    with tempfile.TemporaryDirectory() as top:
        for name, included in includes.items():
            file = Path(top, name)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(f"#include {included}\n")
        done = subprocess.run([sys.executable, SOURCE / ".ci/check_layers.py", top], capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr


class LayersTest(unittest.TestCase):
    def test_includes_of_lower_layers_pass(self):
        self.assertEqual(check({"engine/dns/a.cpp": "<ldns/ldns.h>",
                                "engine/net/a.hpp": '"engine/base/a.hpp"',
                                "engine/testcases/zone/a.cpp": '"engine/testcases/basic/a.hpp"',
                                "daemon/log/a.cpp": '"engine/runner/a.hpp"',
                                "daemon/main.cpp": '"daemon/cli/a.hpp"'}), (0, ""))

    def test_each_rule_fails_with_its_reason(self):
        for includes, reason in (
            ({"engine/base/a.cpp": '"engine/dns/a.hpp"'}, "a.cpp:1: engine/base must not include engine/dns/a.hpp"),
            ({"engine/base/a.cpp": '"../dns/a.hpp"', "engine/dns/a.hpp": "<map>"}, "must not include engine/dns/"),
            ({"engine/runner/a.cpp": '"daemon/log/a.hpp"'}, "must not include daemon/log/"),
            ({"daemon/store/a.cpp": '"daemon/http/a.hpp"'}, "must not include daemon/http/"),
            ({"daemon/zones/a.cpp": "<ldns/ldns.h>"}, "only engine/dns"),
            ({"engine/net/a.cpp": '"engine/dns/ldns.hpp"'}, "only engine/dns"),
            ({"engine/misc/a.cpp": "<map>"}, "engine/misc is not a known layer"),
            ({"engine/testcases/a/x.cpp": '"engine/testcases/b/x.hpp"',
              "engine/testcases/b/x.cpp": '"engine/testcases/c/x.hpp"',
              "engine/testcases/c/x.cpp": '"engine/testcases/a/x.hpp"'}, "modules include each other"),
        ):
            with self.subTest(includes):
                status, output = check(includes)
                self.assertEqual(status, 1)
                self.assertIn(reason, output)
