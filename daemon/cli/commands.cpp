#include "daemon/cli/commands.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "daemon/cli/terminal.hpp"
#include "engine/base/text.hpp"
#include "engine/base/version.hpp"

namespace zonewarden {
namespace {

const Flag& find_flag(std::span<const Flag> flags, std::string_view written) {
    const std::string_view name = written.substr(std::min(written.find_first_not_of('-'), written.size()));
    std::vector<std::string> known;
    for (const Flag& flag : flags) {
        if (flag.name == name && written.starts_with("--")) return flag;
        known.push_back(fmt::format("--{}", flag.name));
    }
    const std::string hint = suggestion(fmt::format("--{}", name), {known.begin(), known.end()});
    throw InputError("unknown option " + in_quotes(written) + (hint.empty() ? "; --help lists the options" : hint));
}

std::string overview(std::span<const Command* const> commands) {
    std::string text = "Usage: zonewarden COMMAND [OPTION...]\n\nWatches DNS zones and tells when one breaks.\n\n";
    for (const Command* command : commands) text += fmt::format("  {:<10}{}\n", command->name, command->summary);
    return text +
           "\n`zonewarden COMMAND --help` lists a command's options; `zonewarden --version` shows the version.\n";
}

std::string help_for(const Command& command) {
    const std::string usage =
        fmt::format("{}{} {}", command.name, command.flags.empty() ? "" : " [OPTION...]", command.operands);
    std::string text = fmt::format("Usage: zonewarden {}\n\n{}\n", trimmed(usage), command.summary);
    if (!command.flags.empty()) text += '\n';
    for (const Flag& flag : command.flags) {
        text += fmt::format("  {:<26}{}{}\n", fmt::format("--{} {}", flag.name, flag.value), flag.help,
                            flag.repeats ? " (repeatable)" : "");
    }
    return text;
}

const Command& find_command(std::span<const Command* const> commands, const std::string& name) {
    std::vector<std::string_view> known;
    for (const Command* command : commands) {
        if (command->name == name) return *command;
        known.push_back(command->name);
    }
    std::string hint = suggestion(name, known);
    if (name.find('.') != std::string::npos) hint = "; to test a zone, write `zonewarden check " + name + "`";
    throw InputError("unknown command " + in_quotes(name) + (hint.empty() ? "; --help lists the commands" : hint));
}

bool is_help_flag(const std::string& word) { return word == "--help" || word == "-h"; }

int run_command_line(std::span<const Command* const> commands, std::span<const std::string> words) {
    if (words.empty()) {
        std::fputs(overview(commands).c_str(), stderr);
        return exit_could_not_run;
    }
    const auto rest = words.subspan(1);
    if (words[0] == "--version") {
        print(fmt::format("zonewarden {}\n", program_version));
    } else if (is_help_flag(words[0]) || words[0] == "help") {
        print(rest.empty() ? overview(commands) : help_for(find_command(commands, rest[0])));
    } else if (std::any_of(rest.begin(), std::find(rest.begin(), rest.end(), "--"), is_help_flag)) {
        print(help_for(find_command(commands, words[0])));
    } else {
        const Command& command = find_command(commands, words[0]);
        return command.run(CommandLine(command.flags, rest));
    }
    return 0;
}

}  // namespace

CommandLine::CommandLine(std::span<const Flag> flags, std::span<const std::string> words) {
    for (auto word = words.begin(); word != words.end(); ++word) {
        if (*word == "--") {
            operands_.insert(operands_.end(), word + 1, words.end());
            break;
        }
        if (!word->starts_with('-')) {
            operands_.push_back(*word);
            continue;
        }
        const auto equals = word->find('=');
        const Flag& flag = find_flag(flags, word->substr(0, equals));
        std::string value;
        if (equals != std::string::npos) {
            if (flag.value.empty()) throw InputError(fmt::format("--{} takes no value", flag.name));
            value = word->substr(equals + 1);
        } else if (!flag.value.empty() && word + 1 != words.end() && !word[1].starts_with("--")) {
            value = *++word;
        }
        if (!flag.value.empty() && value.empty()) throw InputError(fmt::format("--{} needs {}", flag.name, flag.value));
        // Otherwise the last one counts, so that a script's flags can be overridden.
        if (!flag.repeats) values_[flag.name].clear();
        values_[flag.name].push_back(std::move(value));
    }
}

std::vector<std::string> CommandLine::values(std::string_view flag) const {
    const auto found = values_.find(flag);
    return found == values_.end() ? std::vector<std::string>() : found->second;
}

std::string CommandLine::value(std::string_view flag) const { return has(flag) ? values_.at(flag).back() : ""; }

ConfigArguments CommandLine::config_arguments() const {
    return {.file = value("config"),
            .listen = value("listen"),
            .state_dir = value("state-dir"),
            .hints = value("hints"),
            .trust_anchor = value("trust-anchor"),
            .profile = value("profile"),
            .port = value("port"),
            .shard = value("shard"),
            .zones = operands_,
            .zone_lists = values("zone-list")};
}

int dispatch(std::span<const Command* const> commands, std::span<const std::string> words) {
    try {
        return run_command_line(commands, words);
    } catch (const OutputClosed&) {
        return exit_could_not_run;
    } catch (const std::bad_alloc&) {
        complain("out of memory");
    } catch (const std::exception& error) {
        complain(error.what());
    }
    return exit_could_not_run;
}

}  // namespace zonewarden
