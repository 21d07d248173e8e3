#pragma once

#include "engine/base/input_error.hpp"
#include "engine/check/settings.hpp"

namespace zonewarden {

// One run, with all that is needed to repeat it offline.
struct Recording {
    // `options`, set to replay `exchanges` at `time`. It points into this recording.
    RunOptions replay_options() const;

    Name zone;
    WallTime time;
    Settings settings;
    RunOptions options;
    std::uint16_t port = 53;  // for the dig commands
    std::vector<RecordedExchange> exchanges;
};

// One line of JSON with its newline, for a run made with RunOptions::record. A file holds one or more of them.
std::string serialize_recording(const Report& report, const Settings& settings, const RunOptions& options,
                                std::uint16_t port = 53);
// Throws InputError.
std::vector<Recording> parse_recordings(BytesView content, const std::string& file);

}  // namespace zonewarden
