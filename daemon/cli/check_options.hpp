#pragma once

#include "daemon/cli/commands.hpp"
#include "engine/runner/recording.hpp"

namespace zonewarden {

// zonemaster-cli's --test: terms joined by + and -. One that starts with a sign changes `configured`.
// The term "all" means `all`.
TestSet parse_test_selection(const std::vector<std::string>& expressions, const TestSet& configured,
                             const TestSet& all = TestSet::all());

// What the flags of `check` ask for. Its functions throw InputError.
class CheckOptions {
public:
    explicit CheckOptions(const CommandLine& line);

    const Config& config() const { return config_; }
    Level level() const { return level_; }

    // In the order given, each with its settings from the configuration; if none is given, all configured zones.
    ZoneConfigs zones(UvClock& clock) const;
    RunOptions run_options(const ZoneSettings& settings) const;

    // The runs in the file of --restore, limited to the zones and test cases given.
    std::vector<Recording> recordings() const;
    // The settings that the configuration file gives a zone, without asking the network.
    ZoneConfigs settings_for(const Names& names) const;

private:
    void apply_network_flags();
    void read_undelegated_data();
    Names given_zones() const;

    const CommandLine& line_;
    Config config_;
    TestSet configured_tests_;
    Level level_ = Level::notice;
    WatchedNames names_;
    Servers given_servers_;
    std::vector<Ds> given_ds_;
};

}  // namespace zonewarden
