#include "engine/dns/base64.hpp"

#include "engine/dns/ldns.hpp"

namespace zonewarden {

std::optional<Bytes> from_base64(std::string text) {
    text.erase(text.find_last_not_of('=') + 1);
    text.append((4 - text.size() % 4) % 4, '=');
    const LdnsPtr<ldns_rdf> field(ldns_rdf_new_frm_str(LDNS_RDF_TYPE_B64, text.c_str()));
    if (!field) return std::nullopt;
    return Bytes(reinterpret_cast<const char*>(ldns_rdf_data(field.get())), ldns_rdf_size(field.get()));
}

}  // namespace zonewarden
