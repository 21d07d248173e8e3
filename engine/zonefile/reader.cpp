#include "engine/zonefile/reader.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <cerrno>
#include <stdexcept>
#include <system_error>

#include "engine/base/file_descriptor.hpp"
#include "engine/base/text.hpp"
#include "engine/dns/rdata.hpp"
#include "engine/zonefile/fields.hpp"
#include "engine/zonefile/generate.hpp"
#include "engine/zonefile/line_reader.hpp"
#include "engine/zonefile/rdata_parser.hpp"

namespace zonewarden {
namespace zonefile {
namespace {

bool is_other_class(std::string_view text) {
    return is_keyword(text, "CH") || is_keyword(text, "HS") || is_keyword(text.substr(0, 5), "CLASS");
}

// RFC 6895, section 3.1.
bool is_data_type(RrType type) { return type != RrType::opt && (type < RrType::nxname || type > RrType::any); }

// Its functions throw std::invalid_argument, to which read_lines() adds the file and the line.
class ZoneFileReader {
public:
    ZoneFileReader(const Name& apex, const ZoneFileOptions& options) : options_(options), zone_(apex, limits().zone) {}

    FileDescriptor open(const std::string& path, bool must_be_regular) const {
        note_file(path);
        FileDescriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | (must_be_regular ? O_NONBLOCK : 0)));
        struct stat status{};
        std::string cause;
        if (!file.is_open() || ::fstat(file.number(), &status) != 0) {
            cause = std::generic_category().message(errno);
        } else if (S_ISDIR(status.st_mode) || (must_be_regular && !S_ISREG(status.st_mode))) {
            cause = "it is not a regular file";
        }
        if (!cause.empty()) throw std::invalid_argument(fmt::format("cannot read {}: {}", path, cause));
        return file;
    }

    CompactZone read(LineReader lines, const std::string& file) && {
        Scope scope{.file = file, .origin = Bytes(zone_.apex().wire())};
        read_lines(lines, scope);
        zone_.finish();
        if (zone_.serial()) return std::move(zone_);
        const std::string hint = other_soa_owner_ ? "; this looks like the zone " + other_soa_owner_->text() : "";
        throw InputError({file}, "there is no SOA record for " + zone_.apex().text() + hint);
    }

private:
    // What an included file does not pass back. Names are in wire format.
    struct Scope {
        std::string file;
        Bytes origin;
        Bytes owner;  // of the record before
        std::size_t depth = 0;
    };

    const ZoneFileLimits& limits() const { return options_.limits; }

    void note_file(const std::string& path) const {
        if (options_.files != nullptr) options_.files->push_back(FileVersion::of(path));
    }

    void count_line(std::string_view line) {
        if (options_.stop.stop_requested()) throw std::invalid_argument("reading was cancelled");
        text_size_ += line.size() + 1;
        if (text_size_ <= limits().text_size) return;
        throw std::invalid_argument(fmt::format("the text is over the limit of {} MB", limits().text_size >> 20U));
    }

    void read_lines(LineReader& lines, Scope& scope) {
        Tokenizer tokenizer;
        std::size_t entry_line = 1;
        try {
            for (std::size_t number = 1; const auto line = lines.next(); ++number) {
                count_line(*line);
                if (!tokenizer.add_line(*line)) continue;
                read_entry(tokenizer, scope);
                entry_line = number + 1;
            }
            if (tokenizer.is_in_parentheses()) throw std::invalid_argument("a parenthesis is never closed");
        } catch (const std::invalid_argument& error) {
            throw InputError({scope.file, entry_line}, error.what());
        }
    }

    void read_entry(const Tokenizer& entry, Scope& scope) {
        const Tokens tokens = entry.tokens();
        if (tokens.empty()) return;
        if (!tokens.front().quoted && tokens.front().text.starts_with('$')) {
            read_directive(tokens.front().text, tokens.subspan(1), scope);
        } else {
            read_record(entry, scope);
        }
    }

    void read_directive(std::string_view directive, Tokens arguments, Scope& scope) {
        if (is_keyword(directive, "$ORIGIN")) {
            if (arguments.size() != 1) throw std::invalid_argument("$ORIGIN needs one name");
            Bytes origin;
            put_name(origin, arguments.front().text, scope.origin);
            scope.origin = std::move(origin);
        } else if (is_keyword(directive, "$TTL")) {
            if (arguments.size() != 1) throw std::invalid_argument("$TTL needs one time");
            default_ttl_ = parse_period(arguments.front().text);
        } else if (is_keyword(directive, "$INCLUDE")) {
            include(arguments, scope);
        } else if (is_keyword(directive, "$GENERATE")) {
            generate(arguments, scope);
        } else {
            refuse(directive, "is not one of $ORIGIN, $TTL, $INCLUDE and $GENERATE");
        }
    }

    void generate(Tokens arguments, Scope scope) {
        Tokenizer entry;
        generate_lines(arguments, [&](std::string_view line) {
            count_line(line);
            if (!entry.add_line(line) || entry.tokens().empty()) refuse(line, "is not a record");
            read_record(entry, scope);
        });
    }

    // Knot looks beside the including file, and BIND and NSD in their working directory.
    std::string find_included(const std::string& path, const std::string& including) const {
        if (path.starts_with('/')) return path;
        std::string beside = including.substr(0, including.rfind('/') + 1) + path;
        if (::access(beside.c_str(), F_OK) == 0 || ::access(path.c_str(), F_OK) != 0) return beside;
        note_file(beside);
        return path;
    }

    void include(Tokens arguments, const Scope& outer) {
        if (arguments.empty() || arguments.size() > 2) {
            throw std::invalid_argument("$INCLUDE needs a file, and may have an origin after it");
        }
        if (outer.depth == limits().include_depth) {
            throw std::invalid_argument(
                fmt::format("$INCLUDE is nested more than {} deep; does a file include itself?", outer.depth));
        }
        if (++includes_ > limits().includes) {
            throw std::invalid_argument(fmt::format("there are more than {} $INCLUDE lines", limits().includes));
        }
        Scope inner{.file = find_included(std::string(arguments.front().text), outer.file),
                    .owner = outer.owner,
                    .depth = outer.depth + 1};
        put_name(inner.origin, arguments.size() == 2 ? arguments.back().text : "@", outer.origin);
        const FileDescriptor file = open(inner.file, true);
        LineReader lines(file.number(), inner.file);
        read_lines(lines, inner);
    }

    // Removes the TTL and the class, which are optional and come in either order.
    static std::optional<std::uint32_t> take_ttl_and_class(Tokens& tokens) {
        std::optional<std::uint32_t> ttl;
        for (bool has_class = false; !tokens.empty(); tokens = tokens.subspan(1)) {
            const std::string_view text = tokens.front().text;
            if (!ttl && !text.empty() && is_digit(text.front())) {
                ttl = parse_period(text);
            } else if (!has_class && (is_keyword(text, "IN") || is_keyword(text, "CLASS1"))) {
                has_class = true;
            } else if (is_other_class(text)) {
                refuse(text, "is not the class IN");
            } else {
                break;
            }
        }
        return ttl;
    }

    void read_record(const Tokenizer& entry, Scope& scope) {
        Tokens tokens = entry.tokens();
        if (entry.has_owner()) {
            scope.owner.clear();
            put_name(scope.owner, tokens.front().text, scope.origin);
            tokens = tokens.subspan(1);
        } else if (scope.owner.empty()) {
            throw std::invalid_argument("the line starts with a blank, but no record before it has an owner name");
        }
        const std::optional<std::uint32_t> ttl = take_ttl_and_class(tokens);
        if (tokens.empty()) throw std::invalid_argument("the record has no type");
        // dig prints the signatures of the transfer's messages among the records.
        if (tokens.size() > 1 && is_keyword(tokens[0].text, "ANY") && is_keyword(tokens[1].text, "TSIG")) return;

        const RrType type = parse_type(tokens.front().text);
        if (!is_data_type(type)) refuse(tokens.front().text, "is not a type that a zone can hold");
        parse_rdata(data_, type, tokens.subspan(1), scope.origin);
        if (type == RrType::soa) note_soa(scope.owner);
        if (ttl) last_ttl_ = ttl;
        constexpr std::uint32_t fallback_ttl = 3600;
        zone_.add(scope.owner, type, ttl.value_or(default_ttl_.value_or(last_ttl_.value_or(fallback_ttl))), data_);
    }

    void note_soa(BytesView owner) {
        if (Name name = WireReader(owner).name(); name != zone_.apex()) other_soa_owner_ = std::move(name);
        // Before $TTL existed, the SOA's last field was the default (RFC 2308, section 4).
        if (const auto soa = Soa::decode(data_); soa && !last_ttl_) last_ttl_ = soa->minimum;
    }

    const ZoneFileOptions& options_;
    CompactZone zone_;
    Bytes data_;
    std::optional<std::uint32_t> default_ttl_;
    std::optional<std::uint32_t> last_ttl_;
    std::optional<Name> other_soa_owner_;
    std::size_t text_size_ = 0;
    std::size_t includes_ = 0;
};

}  // namespace
}  // namespace zonefile

FileVersion FileVersion::of(const std::string& path) {
    struct stat status{};
    if (::stat(path.c_str(), &status) != 0) return {path, ""};
    // Unlike the modification time, the status change time cannot be set back, and follows the permissions too.
    return {path, fmt::format("{} {} {} {}.{}", status.st_dev, status.st_ino, status.st_size, status.st_ctim.tv_sec,
                              status.st_ctim.tv_nsec)};
}

CompactZone read_zone_file(const std::string& path, const Name& apex, const ZoneFileOptions& options) {
    zonefile::ZoneFileReader reader(apex, options);
    const bool is_standard_input = path == "-";
    const std::string name = is_standard_input ? "standard input" : path;
    FileDescriptor file;
    try {
        if (!is_standard_input) file = reader.open(path, options.regular_files_only);
    } catch (const std::invalid_argument& error) {
        throw InputError(error.what());
    }
    try {
        return std::move(reader).read({is_standard_input ? STDIN_FILENO : file.number(), name}, name);
    } catch (const std::invalid_argument& error) {
        throw InputError({name}, error.what());
    }
}

CompactZone read_zone_text(std::string_view text, const std::string& file_name, const Name& apex,
                           const ZoneFileOptions& options) {
    return zonefile::ZoneFileReader(apex, options).read(zonefile::LineReader(text), file_name);
}

}  // namespace zonewarden
