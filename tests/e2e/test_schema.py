"""The JSON Schema, the manual and the parser agree on the configuration."""

import json
import re
import subprocess

import jsonschema
import yaml

from .harness.case import EndToEndTest
from .harness.daemon import PROGRAM
from .harness.process import SOURCE

SCHEMA = json.loads((SOURCE / "share/zonewarden.schema.json").read_text())
# The files that the schema's examples name.
FILES = {"token": "t", "root.hints": ". NS a.\na. A 192.0.2.1", "root.key": ". DS 1 13 2 ab", "profile.json": "{}",
         "blocklist.dat": "0123456789abcdef", "monitor.secret": "c2VjcmV0", "ca.pem": "-----BEGIN CERTIFICATE-----"}


def resolved(schema):
    return SCHEMA["definitions"][schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def examples(schema):
    return schema.get("examples", []) + ([schema["default"]] if "default" in schema else [])


def objects(schema=SCHEMA, wrap=lambda value: value):
    """Each object's properties, with a function that makes a whole configuration around some of them."""
    for choice in schema.get("anyOf", []):
        yield from objects(resolved(choice), wrap)
    if "items" in schema:
        yield from objects(resolved(schema["items"]), lambda value: wrap([value]))
    if "properties" in schema:
        properties = {key: resolved(value) for key, value in schema["properties"].items()}
        required = {key: examples(properties[key])[0] for key in schema.get("required", [])}
        yield properties, lambda values: wrap(required | values)
        for key, value in properties.items():
            yield from objects(value, lambda inner, key=key: wrap(required | {key: inner}))


class SchemaTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        for name, content in FILES.items():
            (self.sandbox.path / name).write_text(content)

    def validate(self, config):
        (self.sandbox.path / "c.json").write_text(json.dumps(config, default=str))
        return subprocess.run([PROGRAM, "validate", self.sandbox.path / "c.json"], capture_output=True, text=True)

    def assert_verdict(self, config, valid):
        self.assertEqual(jsonschema.Draft7Validator(SCHEMA).is_valid(config), valid, config)
        done = self.validate(config)
        self.assertEqual(done.returncode, 0 if valid else 3, (config, done.stderr))

    def test_it_is_a_schema(self):
        jsonschema.Draft7Validator.check_schema(SCHEMA)

    def test_both_have_the_same_keys(self):
        for properties, around in objects():
            self.assert_verdict(around({"qqq": 1}), False)
            known = self.validate(around({"qqq": 1})).stderr.strip().partition("the keys here are ")[2]
            self.assertEqual(sorted(known.split(", ")), sorted(properties))

    def test_both_take_the_examples_and_have_the_same_bounds(self):
        for properties, around in objects():
            self.assert_verdict(around({key: examples(value)[0] for key, value in properties.items()
                                        if examples(value)}), True)
            for key, value in properties.items():
                self.assert_verdict(around({key: [[]]}), False)
                for bound, step in (("minimum", -1), ("maximum", 1)):
                    if bound in value:
                        self.assert_verdict(around({key: value[bound]}), True)
                        self.assert_verdict(around({key: value[bound] + step}), False)

    def test_both_refuse_common_mistakes(self):
        for config in ({"zones": "example.org"}, {"zones": ["https://example.org"]}, {"zones": [{"confirm": 1}]},
                       {"listen": 9853}, {"defaults": {"interval": 15}}, {"defaults": {"labels": {"zone": "x"}}},
                       {"defaults": {"levels": {"B01_NO_CHILD": "LOW"}}}, {"defaults": {"expect": {"ns": []}}}):
            self.assert_verdict(config, False)

    def test_the_example_fits(self):
        self.assert_verdict(yaml.safe_load((SOURCE / "config/zonewarden.yaml").read_text()), True)

    def test_the_manuals_have_every_key(self):
        keys = {key for properties, _ in objects() for key in properties}
        page = (SOURCE / "docs/configuration.md").read_text()
        self.assertEqual(keys - set(re.findall(r"`(\w+)", page)), set())
        bold_lines = re.findall(r"^\.BR? .*", (SOURCE / "share/man/zonewarden.yaml.5").read_text(), re.MULTILINE)
        self.assertEqual(keys - set(re.findall(r"\w+", " ".join(bold_lines))), set())
