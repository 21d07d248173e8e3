// Name servers' configurations as zone lists.
#include "daemon/zones/zone_lists.hpp"
#include "tests/config/helpers.hpp"

namespace zonewarden::testing {

TEST_CASE("named.conf gives its primary and secondary zones") {
    const Folder folder;
    folder.write("local.conf", R"(zone b.org IN { type slave; masters { 192.0.2.1; }; };)");
    const char* content = R"(// zone "old.org" { type master; };
acl trusted { localhost; any; none; };
options { directory "/nonexistent"; response-policy { zone "rpz.local" policy nxdomain; }; };
include "/etc/bind/rndc.key";
/* zone "older.org" {
       type master; }; */
view inside { zone "A.org." { type primary; file "a.db"; }; zone "." { type hint; file "root"; }; };
view outside {
    zone "a.org" { allow-transfer { key k; }; type master; file "a#.db"; };  # the same again
    include "local.conf";
    zone "corp" { type forward; forwarders { 192.0.2.9; }; };
    zone "rpz.local" { type master; file "rpz"; };
    zone "localhost" { type master; file "db.local"; };
    zone "127.in-addr.arpa" { type master; file "db.127"; };
    zone "10.in-addr.arpa" { type master; file "/etc/bind/db.empty"; };
    zone "bind" CH { type master; file "version"; };
};
)";
    CHECK(names_text(parse_zone_list(content, folder.path("named.conf")).zones) == "a.org b.org");
}

TEST_CASE("nsd.conf and knot.conf give their zones") {
    for (const char* content : {
             "server:\n  ip-address: 2001:db8::\nkey:\n  name: k.org\nzone:\n  name: \"a.org\" # ours\n"
             "  zonefile: a\npattern:\n  name: p.org\nzone: name: b.org\n",
             "remote:\n  - id: r\n    address: 192.0.2.1\nzone:\n  - domain: a.org.\n    acl: [x, y]\n"
             "#  - domain: old.org\n  - domain: catalog.org\n    catalog-role: generate\n  - domain: \"b.org\"\n",
         }) {
        CAPTURE(printable(content));
        CHECK(names_text(parse_zone_list(content, "z").zones) == "a.org b.org");
    }
}

TEST_CASE("a damaged server configuration is refused with its line") {
    const Folder folder;
    const auto error = [&](const char* content) {
        folder.write("n.conf", content);
        return folder.without_path(error_of([&] { parse_zone_list(content, folder.path("n.conf")); }));
    };
    CHECK(error("options {};\nzone \"a.org\" { type master;\n") == "n.conf:2: this { is never closed");
    CHECK(error("options {};\ninclude \"n.conf\";\n") == "n.conf:2: includes are nested over the limit of 8");
    CHECK(error("options {};\ninclude \"gone.conf\";\n").starts_with("n.conf:2: "));
    CHECK(error("zone:\n  name: \"a b\"\n").starts_with("n.conf:2: "));
    CHECK(parse_zone_list("options { recursion yes; };", "z").warnings.size() == 1);
}

TEST_CASE("a change in an included file is noticed") {
    const Folder folder;
    folder.write("nsd.conf", "include: \"zones/*.conf\"\n");
    folder.write("zones/a.conf", "zone:\n  name: a.org\n");
    ZoneLists lists;
    lists.configure({{.pattern = folder.path("nsd.conf")}});
    lists.refresh();
    CHECK(names_text(lists.zones()) == "a.org");
    CHECK_FALSE(lists.refresh().changed);
    folder.write("zones/a.conf", "zone:\n  name: a.org\nzone:\n  name: b.org\n");
    CHECK(lists.refresh().changed);
    CHECK(names_text(lists.zones()) == "a.org b.org");
}

}  // namespace zonewarden::testing
