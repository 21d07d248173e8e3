#pragma once

#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "daemon/config/config.hpp"
#include "engine/base/text.hpp"

namespace zonewarden::testing {

inline Config config_of(BytesView content) { return parse_config(content, {.file = "c.yaml"}); }

// The message of the InputError that `work` throws.
template <class Work>
std::string error_of(Work work) {
    try {
        work();
    } catch (const InputError& error) {
        return error.what();
    }
    return "(accepted)";
}

inline std::string names_text(const Names& names) {
    std::vector<std::string> texts;
    for (const Name& name : names) texts.push_back(name.text());
    return joined(texts, " ");
}

inline std::string names_text(const ZoneConfigs& zones) {
    Names names;
    for (const ZoneConfig& zone : zones) names.push_back(zone.name);
    return names_text(names);
}

inline std::string repeated(std::string_view text, std::size_t count) {
    std::string result;
    for (std::size_t i = 0; i < count; ++i) result += text;
    return result;
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
        text.replace(at, from.size(), to);
    }
    return text;
}

class Folder {
public:
    Folder() : path_((std::filesystem::temp_directory_path() / "zonewarden-XXXXXX").string()) {
        REQUIRE(::mkdtemp(path_.data()) != nullptr);
    }
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;
    ~Folder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    std::string path(const std::string& name) const { return path_ + "/" + name; }
    void write(const std::string& name, BytesView content) const {
        std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
        std::ofstream(path(name), std::ios::binary) << content;
    }
    void remove(const std::string& name) const { std::filesystem::remove_all(path(name)); }
    // As if the file were in this folder.
    Config config(BytesView content) const { return parse_config(content, {.file = path("c.yaml")}); }
    std::string without_path(const std::string& message) const { return replaced(message, path(""), ""); }

private:
    std::string path_;
};

}  // namespace zonewarden::testing
