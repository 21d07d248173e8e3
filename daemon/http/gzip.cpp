// ISA-L, although the store uses zlib: for the 215 MB of metrics of 100,000 zones it takes 0.16 s of CPU time, and
// zlib at its fastest level 1.2 s.
#include "daemon/http/gzip.hpp"

#include <isa-l/igzip_lib.h>

#include <array>
#include <memory>

namespace zonewarden::http {

bool accepts_gzip(std::string_view accept_encoding) {
    const auto start = accept_encoding.find("gzip");
    if (start == std::string_view::npos) return false;
    const auto entry = accept_encoding.substr(start, accept_encoding.find(',', start) - start);
    const auto weight = entry.find("q=");
    return weight == std::string_view::npos || entry.find_first_of("123456789", weight) != std::string_view::npos;
}

BodyStream gzipped(BodyStream plain) {
    struct Compressor {
        isal_zstream stream;
        std::array<std::uint8_t, ISAL_DEF_LVL1_MEDIUM> workspace;
        std::array<std::uint8_t, 32768> output;
        std::string input;
    };
    const auto state = std::make_shared<Compressor>();
    isal_deflate_init(&state->stream);
    state->stream.gzip_flag = IGZIP_GZIP;
    state->stream.level = 1;
    state->stream.level_buf = state->workspace.data();
    state->stream.level_buf_size = ISAL_DEF_LVL1_MEDIUM;

    return [state, plain = std::move(plain)] {
        auto& [stream, workspace, output, input] = *state;
        stream.next_out = output.data();
        stream.avail_out = static_cast<std::uint32_t>(output.size());
        while (stream.avail_out > 0 && stream.internal_state.state != ZSTATE_END) {
            if (stream.avail_in == 0 && stream.end_of_stream == 0) {
                input = plain();
                stream.next_in = reinterpret_cast<std::uint8_t*>(input.data());
                stream.avail_in = static_cast<std::uint32_t>(input.size());
                stream.end_of_stream = input.empty() ? 1 : 0;
            }
            if (isal_deflate(&stream) != COMP_OK) throw std::runtime_error("gzip compression failed");
        }
        return std::string(reinterpret_cast<const char*>(output.data()), output.size() - stream.avail_out);
    };
}

}  // namespace zonewarden::http
