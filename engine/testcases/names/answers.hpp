// What the zone's servers answer for one name, from the replies that Health01 gets too.
#pragma once

#include "engine/check/check.hpp"

namespace zonewarden::names {

// One reply, and the servers that give it.
struct Version {
    Servers servers;
    Names cnames;     // the targets of the CNAME chain, up to the first one that another zone answers for
    Records records;  // at the end of that chain
    // The zone answers for the end of the chain: with the records, or that there are none.
    bool ends_in_zone = false;
    bool no_such_name = false;     // at the end of the chain
    const Reply* reply = nullptr;  // null for a name outside the zone

    const Name& last_name(const Question& question) const { return cnames.empty() ? question.name : cnames.back(); }
};

inline Query query_for(const Question& question) { return Query(question.name, question.type).with_dnssec(); }

// The distinct names and types of the `names` key.
std::vector<Question> watched_questions(const Check& check);

// Leaves out the servers that are silent or lame.
Task<std::vector<Version>> ask_versions(Check& check, const Servers& servers, Question question);
// The records that a resolver ends up with, in whichever zone. Nothing if the look-up fails.
Task<std::optional<Records>> final_records(Check& check, const Version& version, const Question& question);

}  // namespace zonewarden::names
