"""`check --zone-file`: as a command, beside other verifiers, and as NSD's verifier."""

import json
import random
import re
import subprocess
import unittest

from .harness.case import EndToEndTest
from .harness.daemon import PROGRAM
from .harness.nsd import SETTINGS, Nsd
from .harness.process import PATIENCE, SOURCE, free_port, output_of, tool

ZONE = "example.test"
PLAIN = """\
$ORIGIN example.test.
$TTL 1h
@ SOA ns hostmaster {serial} 4h 1h 2w 1h
@ NS ns
@ MX 10 mail
ns A 192.0.2.1
mail A 192.0.2.2
mail A 192.0.2.3
www CNAME mail
*.wild TXT "any name"
a.deep.down AAAA 2001:db8::1
secure NS ns.secure
secure DS 1 13 2 00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff
ns.secure A 192.0.2.4
insecure NS ns.elsewhere.test.
"""
# With names in mixed case, which some types sign as written and others in lower case.
MANY_TYPES = r"""
t AFSDB 1 Host
t APL 1:192.0.2.0/24 !2:2001:db8::/32
t CAA 128 issue "ca.test; account=1"
t CERT PKIX 1 8 AAECAw==
t CSYNC 1 3 A NS AAAA
t DHCID AAIBY2/AuCccgoJbsaxcQc9TUapptP69lOjxfNuVAA2kjEA=
t EUI48 00-00-5e-00-53-2a
t HINFO "Some CPU" UNIX
t HTTPS 1 Host alpn="h2,h3" port=8443 ipv4hint=192.0.2.1,192.0.2.2
t IPSECKEY 10 3 2 Host.example.test. AQID
t KX 1 Host
t LOC 52 22 23.000 N 4 53 32.000 E -2.00m 1m 10000m 10m
t MINFO One Two
t NAPTR 100 10 "U" "E2U+sip" "!^(.*)$!sip:\\1@example.test!" Host
t OPENPGPKEY AAEC Aw==
t PTR Host
t RP One Two
t SRV 1 2 3 Host.elsewhere.test.
t SSHFP 4 2 00112233445566778899aabbccddeeff 00112233445566778899AABBCCDDEEFF
t SVCB 0 Host
t TLSA 3 1 1 00112233445566778899aabbccddeeff00112233445566778899aabbccddeeff
t TXT "semi;colon" "quote\"" "\255\000" bare
t TYPE65280 \# 3 abcdef
t URI 1 1 "https://example.test/"
Mixed\.Case DNAME Elsewhere.test.
$GENERATE 9-11 ${0,3,n}.g PTR h${-9,2,X}
"""


class ZoneFileTest(EndToEndTest):
    def setUp(self):
        super().setUp()
        self.folder = self.sandbox.folder("zones")

    def write(self, name, content):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def check(self, file, *options, zone=ZONE, feed=None):
        return subprocess.run([PROGRAM, "check", "--zone-file", file, *options, zone], input=feed,
                              capture_output=True, text=True, timeout=PATIENCE)

    def tags(self, file, *options):
        done = self.check(file, "--json", *options)
        self.assertIn(done.returncode, (0, 1, 2), done.stderr)
        return {result["tag"] for result in json.loads(done.stdout)["results"]}

    def signed_by_ldns(self, text, *options):
        keys = [output_of([tool("ldns-keygen"), "-a", "ECDSAP256SHA256", *kind, ZONE], self.folder).strip()
                for kind in (["-k"], [])]
        output_of([tool("ldns-signzone"), *options, "-f", "signed", self.write("plain", text), *keys], self.folder)
        return (self.folder / "signed").read_text()

    def signed_by_bind(self, text, *options):
        if not list(self.folder.glob("K*.private")):
            for kind in (["-f", "KSK"], []):
                output_of([tool("dnssec-keygen"), "-a", "ECDSAP256SHA256", *kind, ZONE], self.folder)
        output_of([tool("dnssec-signzone"), "-S", "-x", "-n", "1", "-o", ZONE, "-f", "signed", *options,
                   self.write("plain", text)], self.folder)
        return (self.folder / "signed").read_text()


class Command(ZoneFileTest):
    def test_exit_status_standard_input_and_time(self):
        signed = self.signed_by_ldns(PLAIN.format(serial=1), "-i", "20300101000000", "-e", "20300201000000")
        for time, status in [("2030-01-01", 0), ("2029-12-31T23:59:59Z", 2), ("20300131120000", 1), ("2030-02-02", 2)]:
            done = self.check("-", "--at", time, feed=signed)
            self.assertEqual(done.returncode, status, done.stdout + done.stderr)

    def test_errors(self):
        file = self.write("zone", PLAIN.format(serial=1))
        for done, message in [
            (self.check(file, zone="other.test"), "no SOA record for other.test; this looks like the zone example"),
            (self.check(file, "--at", "soon"), '--at: "soon" is not a time'),
            (self.check(file, "--test", "basic"), "none of them is selected"),
            (self.check(file, "second.test"), "--zone-file needs one zone"),
            (self.check(self.folder / "none"), "No such file"),
            (self.check(self.folder), "not a regular file"),
            (self.check("-", feed="; Transfer failed.\n"), "standard input: there is no SOA record"),
            (self.check(self.write("gz", b"\x1f\x8b\x08\0\0\0")), "compressed"),
            (self.check(self.write("loop", "$INCLUDE loop\n")), "loop:1: $INCLUDE is nested more than 8 deep"),
            (self.check(self.write("outer", f"$INCLUDE {self.write('inner', chr(10) + 'a A 1')}")), "inner:2: "),
            (self.check(self.write("long", "a" * 1_200_000)), "long:1: the line is over the limit"),
        ]:
            self.assertEqual((done.returncode, done.stdout), (3, ""), message)
            self.assertIn(message, done.stderr)

    def test_include_has_its_own_origin(self):
        self.write("part", "@ CNAME mail\n$ORIGIN elsewhere.test.\n")
        file = self.write("zone", PLAIN.format(serial=1) + "$INCLUDE part both\nboth TXT a\n")
        self.assertEqual(self.tags(file), {"C04_CNAME_AND_OTHER_DATA"})

    def test_zonemd_in_files_from_windows(self):
        signed = self.signed_by_ldns(PLAIN.format(serial=1), "-z", "1:1")
        for encoding in ("utf-8", "utf-8-sig", "utf-16"):
            file = self.write("zone", signed.replace("\n", "\r\n").encode(encoding))
            self.assertEqual(self.tags(file, "--level", "info"), {
                "C01_SIGNATURES_VALID", "C02_CHAIN_COMPLETE", "C03_DIGEST_VALID", "C04_STRUCTURE_VALID"})

    def test_zonemd_covers_unsigned_glue(self):
        signed = self.signed_by_ldns(PLAIN.format(serial=1), "-n", "-z", "1:2")
        self.assertEqual(self.tags(self.write("zone", signed)), set())
        self.assertEqual(self.tags(self.write("zone", signed.replace("192.0.2.4", "192.0.2.5"))),
                         {"C03_DIGEST_MISMATCH"})

    def test_every_type_is_read_as_bind_reads_it(self):
        text = PLAIN.format(serial=1) + MANY_TYPES
        signed = self.signed_by_bind(text, "-O", "full")
        self.assertEqual(self.tags(self.write("zone", signed)), set())
        # BIND's signatures over the records as they were first written.
        added = [line for line in signed.splitlines() if re.match(r"\S+\s+\d+ IN (RRSIG|NSEC|DNSKEY)\s", line)]
        self.assertEqual(self.tags(self.write("zone", text + "\n".join(added))), set())


class OtherVerifiers(ZoneFileTest):
    """Each of the three misses some kinds of damage, so a zone counts as broken if any of them rejects it."""

    def rejections(self, file):
        commands = [["ldns-verify-zone"], ["dnssec-verify", "-x", "-o", ZONE], ["kzonecheck", "-d", "on", "-o", ZONE]]
        return [name for name, *options in commands
                if subprocess.run([tool(name), *options, file], capture_output=True, timeout=PATIENCE).returncode != 0]

    @staticmethod
    def damage(lines, chance):
        """Returns what it did to the lines."""
        index = chance.randrange(1, len(lines))
        owner, ttl, _, rrtype, *data = lines[index].split()
        kind = chance.choice(["remove", "remove with signature", "change", "add name", "add type", "repeat", "shuffle"])
        if kind == "remove":
            del lines[index]
        elif kind == "remove with signature":
            lines[1:] = [line for line in lines[1:]
                         if not re.match(rf"{re.escape(owner)}\s+\d+ IN (RRSIG\s+)?{rrtype}\s", line)]
        elif kind == "change" and rrtype in ("A", "AAAA", "RRSIG", "DS", "DNSKEY"):
            data[-1] = ("2" if data[-1][0] == "1" else "1") + data[-1][1:]
            lines[index] = " ".join([owner, ttl, "IN", rrtype, *data])
        elif kind == "add name":
            lines.append(f"new{index}.{ZONE}. 3600 IN A 192.0.2.9")
        elif kind == "add type":
            lines.append(f"mail.{ZONE}. 3600 IN TXT new")
        elif kind == "repeat":
            lines.append(lines[index])
        else:
            lines[1:] = chance.sample(lines[1:], len(lines) - 1)
        return f"{kind}: {owner} {rrtype}"

    def test_verdicts_agree_on_damaged_zones(self):
        chance = random.Random(1)
        verdicts = set()
        for chain in ([], ["-3", "-"], ["-3", "ab", "-A"]):
            signed = self.signed_by_bind(PLAIN.format(serial=1), "-O", "full", *chain)
            whole = [line for line in signed.splitlines() if line and not line.startswith(";")]
            for _ in range(15):
                lines = list(whole)
                damage = self.damage(lines, chance)
                file = self.write("zone", "\n".join(lines) + "\n")
                done, rejections = self.check(file), self.rejections(file)
                with self.subTest(chain=chain, damage=damage):
                    self.assertLess(done.returncode, 3, done.stderr)
                    self.assertEqual(done.returncode != 0, bool(rejections), f"{rejections}\n{done.stdout}")
                verdicts.add(done.returncode)
        self.assertLessEqual({0, 2}, verdicts)


class NsdVerifier(ZoneFileTest):
    def start_nsd(self, name, address, port, clauses):
        nsd = Nsd(self.sandbox, name, [address], port)
        settings = SETTINGS.format(port=port, folder=nsd.folder, more=f"    ip-address: {address}\n    verbosity: 2")
        (nsd.folder / "nsd.conf").write_text(settings + clauses)
        nsd.spawn([tool("nsd"), "-d", "-c", nsd.folder / "nsd.conf"])
        return nsd

    def test_a_broken_update_is_not_served(self):
        # The script that the manual shows.
        script = re.search(r"```sh\n(#!/bin/sh\n.*?)```", (SOURCE / "docs/zone-content.md").read_text(), re.S)[1]
        verifier = self.write("verify", script.replace("zonewarden ", f"{PROGRAM} "))
        verifier.chmod(0o755)
        address = "127.53.6.1"
        primary_port, port, verify_port = (free_port(address) for _ in range(3))
        # NSD 4.6 puts the names in HTTPS, IPSECKEY and SVCB records in lower case, which would break their signatures.
        first = PLAIN.format(serial=101) + MANY_TYPES.replace("Host", "host")
        file = self.write("served", self.signed_by_bind(first, "-O", "full"))
        primary = self.start_nsd("primary", address, primary_port, f"""zone:
            name: {ZONE}
            zonefile: "{file}"
            provide-xfr: 127.0.0.0/8 NOKEY
            notify: {address}@{port} NOKEY\n""")
        primary.wait_for_serial(ZONE, 101)
        secondary = self.start_nsd("secondary", address, port, f"""verify:
            enable: yes
            ip-address: {address}
            port: {verify_port}
            verifier: "{verifier}"
            verifier-feed-zone: yes
        zone:
            name: {ZONE}
            allow-notify: 127.0.0.0/8 NOKEY
            request-xfr: AXFR {address}@{primary_port} NOKEY\n""")
        secondary.wait_for_serial(ZONE, 101)
        dump = output_of([tool("dig"), f"@{address}", "-p", str(primary_port), ZONE, "axfr"])
        self.assertEqual(self.check("-", feed=dump).returncode, 0)

        self.write("served", self.signed_by_bind(PLAIN.format(serial=102)))
        primary.reload()
        secondary.wait_for_serial(ZONE, 102)

        # This comes last, as NSD 4.6 can fail to load an update that closely follows a rejected one.
        self.write("served", self.signed_by_bind(PLAIN.format(serial=103)).replace("192.0.2.3", "192.0.2.33"))
        primary.reload()
        secondary.wait_for("the verifier's finding", lambda: "C01_SIGNATURE_INVALID" in secondary.stderr())
        secondary.wait_for("the verifier's verdict", lambda: "exited with 1" in secondary.stderr())
        secondary.wait_for_serial(ZONE, 102)


if __name__ == "__main__":
    unittest.main()
