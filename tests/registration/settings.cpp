// The configuration keys, and the tables in the state database.
#include "daemon/store/store.hpp"
#include "tests/config/helpers.hpp"
#include "tests/registration/fake_http.hpp"

namespace zonewarden::testing {
namespace {

TEST_CASE_FIXTURE(Folder, "IANA's bootstrap file is the default only under the public root") {
    write("hints", ". NS a.root.\na.root. A 127.0.0.1\n");
    write("dns.json", R"({"services":[[["test"],["https://127.0.0.1/"]]]})");
    CHECK(config("zones: []").rdap.bootstrap_url == std::string(rdap::iana_bootstrap_url));
    CHECK(!config("hints: hints").rdap.enabled());
    CHECK(config("hints: hints\nrdap: {servers: {test: 'https://127.0.0.1/'}}").warnings.size() == 1);
    const rdap::Sources own = config("rdap: {bootstrap: dns.json}").rdap;
    CHECK(own.bootstrap_url.empty());
    CHECK(own.bootstrap_file.contains(Name("test")));
}

TEST_CASE_FIXTURE(Folder, "mistakes in the rdap section") {
    write("empty.json", "{}");
    const auto error = [this](const char* content) { return without_path(error_of([&] { config(content); })); };
    CHECK(error("rdap: {bootstrap: empty.json}") ==
          R"(empty.json: the bootstrap file lists no server under "services")");
    CHECK(error("rdap: {ca_file: empty.json}") == "empty.json: the file has no certificate in PEM format");
    CHECK(error("rdap: {bootstrap: 'ftp://a.test/'}").starts_with(R"(c.yaml:1: "ftp://a.test/" is not a URL)"));
    CHECK(error("rdap: {servers: {test: a.test}}").starts_with(R"(c.yaml:1: "a.test" is not a URL)"));
}

TEST_CASE("a zone's registration keys") {
    const Config config = config_of(
        "defaults: {registration: false}\nzones: [a.test, {name: b.test, registration: true, expires: 2027-03-01}]");
    CHECK((config.zones.at(0).settings->skip == TestSet::named("registration")));
    CHECK(config.zones.at(1).settings->skip.empty());
    CHECK(to_text(config.zones.at(1).settings->expires.value()) == "2027-03-01T00:00:00Z");
}

TEST_CASE_FIXTURE(Folder, "a database of format 1 gains the registration tables") {
    std::filesystem::copy_file(SOURCE_DIR "/tests/monitor/format-1.db", path("state.db"));
    const auto answer = std::make_shared<const rdap::Registration>(
        rdap::Registration{.state = rdap::State::registered, .registry_expiry = today});
    const auto save = [this](const RegistrationState& change) {
        Store store(path(""));
        StoreBatch batch;
        batch.registrations = change;
        store.write(batch, store.progress(), {}, today);
    };
    save({{{Name("a.test"), answer}, {Name("b.test"), answer}}, BootstrapCopy{"url", today, "content"}});
    save({.domains = {{Name("b.test"), nullptr}}});

    Store store(path(""));
    const RegistrationState loaded = store.load_registrations();
    CHECK(store.load_zones().size() == 2);
    CHECK(loaded.domains.size() == 1);
    CHECK(loaded.domains.at(Name("a.test"))->registry_expiry == today);
    CHECK(loaded.bootstrap.value().content == "content");
}

}  // namespace
}  // namespace zonewarden::testing
