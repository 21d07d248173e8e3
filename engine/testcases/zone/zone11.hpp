// Zone11, and the tags that tell Zone13 whether there is a valid SPF policy.
#pragma once

#include "engine/check/testcase.hpp"

namespace zonewarden::zone11 {

extern const TestCase testcase;

inline constexpr Tag not_found{
    .name = "Z11_NO_SPF_FOUND",
    .level = Level::notice,
    .message = "{domain} has no SPF policy.",
    .why = "Receivers cannot tell which hosts may send mail from this domain.",
    .remedy = "Publish a TXT record that lists the senders. If there are none, use \"v=spf1 -all\".",
    .reference = "RFC 7208, section 2.1",
    .nature = Nature::advice,
};
inline constexpr Tag non_null_non_mail{
    .name = "Z11_NON_NULL_SPF_NON_MAIL_DOMAIN",
    .level = Level::notice,
    .message = "{domain} is not a mail domain, yet has an SPF policy other than \"v=spf1 -all\".",
    .why = "No mail should come from the root, a top-level domain or a name under arpa.",
    .remedy = "Remove the policy, or make it \"v=spf1 -all\".",
    .reference = "RFC 7208, section 10.1.2",
    .nature = Nature::advice,
};
inline constexpr Tag none_non_mail{
    .name = "Z11_NO_SPF_NON_MAIL_DOMAIN",
    .level = Level::info,
    .message = "{domain} is not a mail domain and has no SPF policy.",
};
inline constexpr Tag null_non_mail{
    .name = "Z11_NULL_SPF_NON_MAIL_DOMAIN",
    .level = Level::info,
    .message = "{domain} is not a mail domain, and its SPF policy allows no sender.",
};
inline constexpr Tag syntax_ok{
    .name = "Z11_SPF_SYNTAX_OK",
    .level = Level::info,
    .message = "The SPF policy of {domain} is well formed.",
};

}  // namespace zonewarden::zone11
