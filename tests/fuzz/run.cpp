#include "engine/runner/engine.hpp"
#include "tests/fuzz/fuzz.hpp"
#include "tests/support/world.hpp"

namespace zonewarden {

namespace {

// Each four octets of the input change one octet of a signed zone's replies to one type of query.
void damage(testing::Exchange& exchange, BytesView input) {
    Bytes wire = exchange.wire();
    for (WireReader reader(input); reader.remaining() >= 4;) {
        const std::uint8_t type = reader.u8();
        const std::size_t position = reader.u16() % wire.size();
        const auto octet = static_cast<char>(reader.u8());
        if (type == static_cast<std::uint8_t>(exchange.question.type)) wire[position] = octet;
    }
    exchange.raw = std::move(wire);
}

struct Target {
    Target() {
        zone.add_all(
            {"@ CAA 0 issue \"ca.test; a=b\"", "@ CSYNC 1 3 A NS AAAA", "@ CDS 0 0 0 00", "@ CDNSKEY 0 3 0 AA=="});
        zone.sign({.nsec3 = testing::plain_nsec3});
        zone.quirk([this](testing::Exchange& exchange) { damage(exchange, input); });
    }

    testing::World world;
    testing::Zone& zone = world.add_zone("example.test");
    Engine engine{world.clock, world.network, world.settings};
    BytesView input;
};

}  // namespace

// The whole engine: no reply may crash a test case, make it throw, or put raw octets into a message.
void fuzz::feed(BytesView input) {
    static Target target;
    target.input = input;
    const Report report = target.world.clock.run(target.engine.check(target.zone.name(), {}));
    require(report.local_failure.empty());
    for (const TestResult& result : report.results) {
        for (const Finding& finding : result.findings) require(printable(finding.message()) == finding.message());
    }
    // Exchanges that the run left behind must end while the input is still there.
    target.world.clock.run_for(std::chrono::seconds(20));
}

}  // namespace zonewarden
