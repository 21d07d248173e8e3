#pragma once

#include <functional>

#include "engine/zonefile/tokenizer.hpp"

namespace zonewarden::zonefile {

inline constexpr std::size_t max_generated_records = std::size_t{1} << 20U;

// Expands BIND's `$GENERATE START-STOP[/STEP] OWNER [TTL] [CLASS] TYPE DATA` into the lines of its records.
// `arguments` follow the directive's name. Throws std::invalid_argument.
void generate_lines(Tokens arguments, const std::function<void(std::string_view)>& on_line);

}  // namespace zonewarden::zonefile
