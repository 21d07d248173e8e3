"""The demo is the first thing that a new user runs."""

import re
import sys
import unittest

from .harness.process import SOURCE, output_of


class DemoTest(unittest.TestCase):
    def test_it_shows_one_cause_its_metric_and_the_recovery(self):
        output = output_of([sys.executable, "-B", "-m", "tests.e2e.demo"], SOURCE)
        self.assertEqual(re.findall(r"(raised|cleared) +\w+ +shop\.test +(\w+)", output),
                         [("raised", "H01_SIGNATURE_EXPIRED"), ("cleared", "H01_SIGNATURE_EXPIRED")], output)
        self.assertRegex(output, r"zonewarden_cause\{[^\n]*H01_SIGNATURE_EXPIRED[^\n]* 1\n")
