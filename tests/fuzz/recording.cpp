#include "engine/runner/recording.hpp"
#include "engine/runner/engine.hpp"
#include "tests/fuzz/fuzz.hpp"
#include "tests/support/fake_network.hpp"
#include "tests/support/virtual_clock.hpp"

namespace zonewarden {

void fuzz::feed(BytesView input) {
    for (const Recording& recording : parse_recordings(input, "recording")) {
        testing::VirtualClock clock;
        testing::FakeNetwork network(clock);
        Engine engine(clock, network, recording.settings);
        const Report report = clock.run(engine.check(recording.zone, recording.replay_options()));
        require(network.sent() == 0 && report.local_failure.find(" failed: ") == std::string::npos);
    }
}

}  // namespace zonewarden
