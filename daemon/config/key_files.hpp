#pragma once

#include "engine/base/bytes.hpp"
#include "engine/base/input_error.hpp"

// Files that hold secrets and keys. These throw an InputError that never shows the content.
namespace zonewarden {

std::string parse_api_token(BytesView content, const std::string& file);
// In base64.
Bytes parse_tsig_secret(BytesView content, const std::string& file);
// The format of badkeys' blocklist.dat: sorted entries of 16 bytes.
void check_key_blocklist(BytesView content, const std::string& file);

}  // namespace zonewarden
