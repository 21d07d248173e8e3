#include "tests/support/scenario.hpp"

namespace zonewarden::testing {
namespace {

// Pads the DNSKEY answer by that many bytes.
void add_padding_key(Zone& zone, std::size_t size) {
    const Dnskey key{.flags = 256, .algorithm = 253, .key = Bytes(size, 'k')};
    zone.add({.owner = zone.name(), .type = RrType::dnskey, .ttl = 3600, .data = key.encode()});
}

Quirk loses_udp_above(std::size_t size) {
    return quirks::on(Protocol::udp, [size](Exchange& exchange) {
        if (exchange.wire().size() > size) exchange.drop();
    });
}

}  // namespace

TEST_CASE("Connectivity05") {
    play("connectivity05",
         {
             {"small", "CN05_ANSWER_FITS_UDP", [](World&, Zone& zone) { zone.sign(); }},
             {"large", "CN05_ANSWER_NEEDS_TCP CN05_LARGE_ANSWER_DELIVERED_UDP",
              [](World&, Zone& zone) { add_padding_key(zone, 1500); }},
             {"too large for any payload", "CN05_ANSWER_NEEDS_TCP",
              [](World&, Zone& zone) { add_padding_key(zone, 4200); }},
             {"the server truncates by itself", "CN05_ANSWER_NEEDS_TCP CN05_SERVER_CAPS_UDP_ANSWER",
              [](World&, Zone& zone) {
                  add_padding_key(zone, 1500);
                  zone.quirk([](Exchange& e) {
                      if (e.query.edns) e.query.edns->payload = 1232;
                  });
              }},
             {"fragments are lost", "CN05_ANSWER_NEEDS_TCP CN05_LARGE_ANSWER_NO_UDP_ANSWER",
              [](World&, Zone& zone) {
                  add_padding_key(zone, 1500);
                  zone.quirk(loses_udp_above(1472));
              }},
             {"a firewall allows 512 bytes", "CN05_UDP_LOSS_SIZE_DEPENDENT",
              [](World&, Zone& zone) {
                  add_padding_key(zone, 800);
                  zone.quirk(loses_udp_above(512));
              }},
             {"a time-out at every size", "",
              [](World&, Zone& zone) {
                  add_padding_key(zone, 800);
                  zone.quirk(quirks::on(RrType::dnskey, quirks::on(Protocol::udp, quirks::silent)));
              }},
             {"TCP is closed", "",
              [](World&, Zone& zone) {
                  add_padding_key(zone, 1500);
                  zone.quirk(quirks::on(Protocol::tcp, quirks::port_closed));
              }},
         },
         Level::info);
}

TEST_CASE_FIXTURE(Example, "Connectivity05 names the addresses and the payload that lose the answer") {
    add_padding_key(zone, 1500);
    zone.ns(2).quirk(quirks::on(Family::ipv6, loses_udp_above(1232)));
    const auto outcome = check("connectivity05");
    CHECK(outcome.addresses("CN05_LARGE_ANSWER_NO_UDP_ANSWER") == Addresses{zone.ns(2).ipv6()});
    CHECK(outcome.arg("CN05_LARGE_ANSWER_NO_UDP_ANSWER", "payload") == "1792");
}

}  // namespace zonewarden::testing
