#include "daemon/zones/server_config.hpp"

#include <fmt/core.h>
#include <glob.h>

#include <algorithm>
#include <filesystem>
#include <functional>
#include <memory>
#include <set>
#include <span>

#include "daemon/config/input_limits.hpp"
#include "daemon/config/values.hpp"
#include "engine/base/text.hpp"

namespace zonewarden {
namespace {

constexpr std::size_t max_include_depth = 8;
constexpr std::size_t max_included_files = 100'000;
constexpr std::size_t tokens_for_detection = 200;

// NSD's and Knot's files are alike enough for one reader: a section `zone:`, and in it `name:` or `domain:`.
enum class Syntax : std::uint8_t { bind, nsd_or_knot };

struct Token {
    std::string_view text;
    std::size_t line = 0;
    bool quoted = false;

    bool is(std::string_view word) const { return !quoted && text == word; }
    bool is_key() const { return !quoted && text.ends_with(':'); }
};

class Tokenizer {
public:
    Tokenizer(std::string_view text, Syntax syntax) : rest_(text), bind_(syntax == Syntax::bind) {}

    std::optional<Token> next() {
        skip_blanks_and_comments();
        if (rest_.empty()) return std::nullopt;
        const std::size_t line = line_;
        const char first = rest_.front();
        if (first == '"' || (first == '\'' && !bind_)) {
            take(1);
            const std::string_view text = take(rest_.find(first));
            take(1);
            return Token{text, line, true};
        }
        const std::string_view delimiters = bind_ ? " \t\n{};\"#" : " \t\n\"#";
        return Token{take(std::max<std::size_t>(rest_.find_first_of(delimiters), 1)), line};
    }

private:
    std::string_view take(std::size_t size) {
        const std::string_view taken = rest_.substr(0, size);
        line_ += static_cast<std::size_t>(std::count(taken.begin(), taken.end(), '\n'));
        rest_.remove_prefix(taken.size());
        return taken;
    }

    void skip_blanks_and_comments() {
        while (true) {
            take(rest_.find_first_not_of(" \t\n"));
            if (rest_.starts_with('#') || (bind_ && rest_.starts_with("//"))) {
                take(rest_.find('\n'));
            } else if (bind_ && rest_.starts_with("/*")) {
                take(rest_.find("*/", 2));
                take(2);
            } else {
                return;
            }
        }
    }

    std::string_view rest_;
    bool bind_;
    std::size_t line_ = 1;
};

std::vector<Token> tokens_of(std::string_view text, Syntax syntax, std::size_t most = SIZE_MAX) {
    std::vector<Token> tokens;
    Tokenizer tokenizer(text, syntax);
    while (tokens.size() < most) {
        const auto token = tokenizer.next();
        if (!token) break;
        tokens.push_back(*token);
    }
    return tokens;
}

std::optional<Syntax> detect_syntax(std::string_view text) {
    static const auto statements = words_of(
        "acl controls dnssec-policy http include key logging masters options parental-agents primaries remote-servers "
        "server statistics-channels tls trust-anchors view zone");
    static const auto sections = words_of(
        "acl: control: database: include: key: keystore: log: pattern: policy: remote-control: remote: server: "
        "template: zone:");

    const std::vector<Token> tokens = tokens_of(text, Syntax::bind, tokens_for_detection);
    if (tokens.size() < 2 || tokens[0].quoted) return std::nullopt;
    // A plain list may have the heading "zone" or "zone:" too.
    const auto is_brace = [](const Token& token) { return token.is("{"); };
    const bool has_block = std::any_of(tokens.begin(), tokens.end(), is_brace);
    if (contains(statements, tokens[0].text) && (has_block || tokens[0].is("include"))) return Syntax::bind;
    const bool has_keys = std::any_of(tokens.begin() + 1, tokens.end(), std::mem_fn(&Token::is_key));
    if (contains(sections, tokens[0].text) && (has_keys || tokens[0].is("include:"))) return Syntax::nsd_or_knot;
    return std::nullopt;
}

// RFC 6303 and RFC 6761: every resolver answers for these itself, so nothing delegates them.
bool is_local_zone(const Name& zone) {
    static const Names local{Name("localhost"), Name("0.in-addr.arpa"), Name("127.in-addr.arpa"),
                             Name("255.in-addr.arpa"), IpAddress("::").reverse_name().parent()};
    return std::any_of(local.begin(), local.end(), [&](const Name& each) { return zone.is_within(each); });
}

std::vector<std::string> expand_glob(const std::string& pattern) {
    glob_t found{};
    const std::unique_ptr<glob_t, decltype(&globfree)> owner(&found, globfree);
    if (::glob(pattern.c_str(), 0, nullptr, &found) != 0) return {};
    return {found.gl_pathv, found.gl_pathv + found.gl_pathc};
}

class ConfigReader {
public:
    ConfigReader(Syntax syntax, const std::string& file)
        : syntax_(syntax), top_folder_(std::filesystem::path(file).parent_path()) {}

    void read(std::string_view text, const std::string& file, std::size_t depth) {
        const std::vector<Token> tokens = tokens_of(text, syntax_);
        if (syntax_ == Syntax::bind) {
            read_bind(tokens, file, depth);
        } else {
            read_sections(tokens, file, depth);
        }
    }

    ServerConfigZones result() && {
        std::erase_if(found_.zones,
                      [&](const Name& zone) { return is_local_zone(zone) || not_public_.contains(zone); });
        return std::move(found_);
    }

private:
    void read_bind(std::span<const Token> tokens, const std::string& file, std::size_t depth) {
        std::vector<std::size_t> open_lines;
        for (std::size_t at = 0; at < tokens.size(); ++at) {
            const Token& token = tokens[at];
            if (token.is("{")) open_lines.push_back(token.line);
            if (token.is("}") && open_lines.empty()) throw InputError({file, token.line}, "this } closes nothing");
            if (token.is("}")) open_lines.pop_back();

            const bool starts_statement = at == 0 || tokens[at - 1].is(";") || tokens[at - 1].is("{");
            if (!starts_statement || at + 2 >= tokens.size()) continue;
            if (token.is("include")) include(tokens[at + 1], file, depth);
            if (token.is("directory")) directory_ = tokens[at + 1].text;
            if (token.is("zone")) read_bind_zone(tokens.subspan(at + 1), file);
        }
        if (!open_lines.empty()) throw InputError({file, open_lines.back()}, "this { is never closed");
    }

    // From the zone's name on: NAME [CLASS] { ... }
    void read_bind_zone(std::span<const Token> tokens, const std::string& file) {
        static const auto authoritative = words_of("master primary slave secondary");
        const bool has_class = tokens.size() > 2 && tokens[2].is("{") && !tokens[1].is(";");
        if (has_class && to_lower(tokens[1].text) != "in") return;
        const Name zone = parse_domain(tokens[0].text, {file, tokens[0].line});
        // Without a block it is a reference in `response-policy` or `catalog-zones`, whose zones are not delegated.
        if (!has_class && !tokens[1].is("{")) {
            not_public_.insert(zone);
            return;
        }
        bool serves = false;
        bool is_empty = false;
        std::size_t level = 0;
        for (std::size_t at = has_class ? 2 : 1; at + 1 < tokens.size(); ++at) {
            if (tokens[at].is("{")) ++level;
            if (tokens[at].is("}") && --level == 0) break;
            if (level == 1 && tokens[at].is("type")) serves = contains(authoritative, to_lower(tokens[at + 1].text));
            if (level == 1 && tokens[at].is("file")) {
                is_empty = tokens[at + 1].text.ends_with("db.empty") || tokens[at + 1].text.ends_with("named.empty");
            }
        }
        if (serves && !is_empty) found_.zones.push_back(zone);
    }

    void read_sections(std::span<const Token> tokens, const std::string& file, std::size_t depth) {
        for (std::size_t at = 0; at + 1 < tokens.size(); ++at) {
            const Token& token = tokens[at];
            const Token& value = tokens[at + 1];
            if (!token.is_key()) continue;
            if (value.is_key() || value.is("-")) {
                in_zone_section_ = token.is("zone:");
                continue;
            }
            ++at;
            if (token.is("include:")) include(value, file, depth);
            if (!in_zone_section_) continue;
            if (token.is("name:") || token.is("domain:"))
                found_.zones.push_back(parse_domain(value.text, {file, value.line}));
            const bool is_catalog =
                token.is("catalog:") || (token.is("catalog-role:") && value.text != "member" && value.text != "none");
            if (is_catalog && !found_.zones.empty()) not_public_.insert(found_.zones.back());
        }
    }

    void include(const Token& written, const std::string& file, std::size_t depth) {
        const SourceLocation location{file, written.line};
        // Key files hold no zones, and only the name server may read them.
        if (written.text.ends_with(".key") || written.text.ends_with(".keys")) return;
        if (depth == max_include_depth) {
            throw InputError(location, fmt::format("includes are nested over the limit of {}", max_include_depth));
        }
        // BIND looks in its `directory`, and Knot beside the including file.
        std::filesystem::path path =
            (syntax_ == Syntax::bind ? top_folder_ : std::filesystem::path(file).parent_path()) / written.text;
        std::error_code ignored;
        if (!directory_.empty() && std::filesystem::exists(directory_ / written.text, ignored))
            path = directory_ / written.text;

        std::vector<std::string> paths{path.string()};
        if (written.text.find_first_of("*?[") != std::string_view::npos) {
            found_.included.push_back(path.has_parent_path() ? path.parent_path().string() : ".");
            paths = expand_glob(path.string());
        }
        for (const std::string& each : paths) {
            found_.included.push_back(each);
            if (found_.included.size() > max_included_files) {
                throw InputError(location,
                                 fmt::format("the includes are over the limit of {} files", max_included_files));
            }
            Warnings about_encoding;
            read(decode_text(read_file(each, max_config_size, location), each, about_encoding), each, depth + 1);
        }
    }

    Syntax syntax_;
    std::filesystem::path top_folder_;
    std::filesystem::path directory_;
    bool in_zone_section_ = false;
    std::set<Name> not_public_;
    ServerConfigZones found_;
};

}  // namespace

std::optional<ServerConfigZones> read_server_config(std::string_view text, const std::string& file) {
    const auto syntax = detect_syntax(text);
    if (!syntax) return std::nullopt;
    if (text.size() > max_config_size) {
        throw InputError({file}, fmt::format("it is over the limit of {} MB", max_config_size / mebibyte));
    }
    ConfigReader reader(*syntax, file);
    reader.read(text, file, 0);
    return std::move(reader).result();
}

}  // namespace zonewarden
