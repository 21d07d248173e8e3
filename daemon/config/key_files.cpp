#include "daemon/config/key_files.hpp"

#include <algorithm>

#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"

namespace zonewarden {
namespace {

std::string secret_text(BytesView content, const std::string& file) {
    Warnings ignored;
    std::string text(trimmed(decode_text(content, file, ignored)));
    if (text.empty()) throw InputError({file}, "the file is empty");
    return text;
}

}  // namespace

std::string parse_api_token(BytesView content, const std::string& file) {
    std::string token = secret_text(content, file);
    if (!std::all_of(token.begin(), token.end(), [](char octet) { return octet > ' ' && octet < '\x7F'; })) {
        throw InputError({file}, "the token must be one word of printable ASCII");
    }
    return token;
}

Bytes parse_tsig_secret(BytesView content, const std::string& file) {
    constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string text = secret_text(content, file);
    std::erase(text, '\n');
    text.erase(text.find_last_not_of('=') + 1);
    if (text.size() < 2 || text.size() % 4 == 1 || text.find_first_not_of(alphabet) != std::string::npos) {
        throw InputError({file}, "the file must hold only the secret, in base64");
    }
    Bytes secret;
    std::size_t bits = 0;
    unsigned held = 0;
    for (const char digit : text) {
        bits = bits << 6U | alphabet.find(digit);
        held += 6;
        if (held < 8) continue;
        held -= 8;
        put_u8(secret, bits >> held);
    }
    return secret;
}

void check_key_blocklist(BytesView content, const std::string& file) {
    constexpr std::size_t entry_size = 16;
    constexpr std::size_t hash_size = 15;
    if (content.starts_with("\xFD\x37zXZ")) throw InputError({file}, "this file is compressed; unpack it with xz -d");
    if (content.empty() || content.size() % entry_size != 0) {
        throw InputError({file}, "this is not a key blocklist: it does not consist of 16-byte entries");
    }
    for (std::size_t at = entry_size; at < content.size(); at += entry_size) {
        if (content.substr(at, hash_size) < content.substr(at - entry_size, hash_size)) {
            throw InputError({file}, "this is not a key blocklist: its entries are not sorted");
        }
    }
}

}  // namespace zonewarden
