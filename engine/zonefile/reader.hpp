#pragma once

#include <stop_token>

#include "engine/base/input_error.hpp"
#include "engine/zonefile/compact_zone.hpp"

// Zone files (RFC 1035, section 5) with BIND's extensions, and the output of `dig axfr`.
namespace zonewarden {

struct ZoneFileLimits {
    ZoneLimits zone;
    std::size_t text_size = std::size_t{4} << 30U;  // with included files and generated records
    std::size_t include_depth = 8;
    std::size_t includes = 10'000;
};

// Tells whether a file has changed, without reading it.
struct FileVersion {
    // `stamp` is empty if the file cannot be found.
    static FileVersion of(const std::string& path);
    bool is_current() const { return of(path).stamp == stamp; }

    std::string path;
    std::string stamp;
};

struct ZoneFileOptions {
    ZoneFileLimits limits;
    // If set, it gets every file that is opened or looked for, even if reading fails.
    std::vector<FileVersion>* files = nullptr;
    // A named pipe holds the reader until somebody writes to it.
    bool regular_files_only = false;
    std::stop_token stop;
};

// The zone is finished, and has an SOA record. "-" is standard input. These throw InputError with file, line and cause.
CompactZone read_zone_file(const std::string& path, const Name& apex, const ZoneFileOptions& options = {});
CompactZone read_zone_text(std::string_view text, const std::string& file_name, const Name& apex,
                           const ZoneFileOptions& options = {});

}  // namespace zonewarden
