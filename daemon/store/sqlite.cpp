#include "daemon/store/sqlite.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <system_error>

namespace zonewarden {
namespace {

// How long to wait for a lock held by a backup or an sqlite3 shell.
constexpr int busy_wait_ms = 2000;

// SQLite takes a null pointer for NULL, and an empty view may have one.
const char* never_null(std::string_view text) { return text.empty() ? "" : text.data(); }

}  // namespace

void Rows::Reset::operator()(sqlite3_stmt* statement) const {
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
}

bool Rows::next() {
    const int result = sqlite3_step(statement_.get());
    if (result != SQLITE_ROW && result != SQLITE_DONE) database_.check(result);
    return result == SQLITE_ROW;
}

std::int64_t Rows::number(int column) const { return sqlite3_column_int64(statement_.get(), column); }

std::optional<std::int64_t> Rows::optional_number(int column) const {
    if (sqlite3_column_type(statement_.get(), column) == SQLITE_NULL) return std::nullopt;
    return number(column);
}

std::string_view Rows::bytes(int column) const {
    const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
    if (data == nullptr) return {};
    return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

void Rows::bind(std::int64_t value) { database_.check(sqlite3_bind_int64(statement_.get(), ++bound_, value)); }

void Rows::bind(const std::optional<std::int64_t>& value) {
    if (value) {
        bind(*value);
    } else {
        database_.check(sqlite3_bind_null(statement_.get(), ++bound_));
    }
}

void Rows::bind(std::string_view text) {
    database_.check(
        sqlite3_bind_text64(statement_.get(), ++bound_, never_null(text), text.size(), SQLITE_TRANSIENT, SQLITE_UTF8));
}

void Rows::bind(Blob blob) {
    database_.check(
        sqlite3_bind_blob64(statement_.get(), ++bound_, never_null(blob.bytes), blob.bytes.size(), SQLITE_TRANSIENT));
}

void Database::Close::operator()(sqlite3* connection) const { sqlite3_close(connection); }
void Database::Close::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

Database::Database(std::string path, Access access) : path_(std::move(path)) {
    const int mode = access == Access::read ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
    sqlite3* opened = nullptr;
    const int result = sqlite3_open_v2(path_.c_str(), &opened, mode | SQLITE_OPEN_NOMUTEX, nullptr);
    connection_.reset(opened);
    check(result);
    // SQLite falls back to reading a file that it may not write.
    if (access == Access::write && sqlite3_db_readonly(opened, "main") == 1) check(SQLITE_READONLY);
    sqlite3_busy_timeout(opened, busy_wait_ms);
}

sqlite3_stmt* Database::prepared(const char* sql) {
    auto& kept = statements_[sql];
    if (!kept) {
        sqlite3_stmt* statement = nullptr;
        check(sqlite3_prepare_v3(connection_.get(), sql, -1, SQLITE_PREPARE_PERSISTENT, &statement, nullptr));
        kept.reset(statement);
    }
    return kept.get();
}

void Database::run_script(const std::string& sql) {
    check(sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

void Database::keep_wal_files() {
    int on = 1;
    check(sqlite3_file_control(connection_.get(), "main", SQLITE_FCNTL_PERSIST_WAL, &on));
}

// After some errors, a full disk among them, SQLite has rolled back by itself.
void Database::roll_back() {
    if (sqlite3_get_autocommit(connection_.get()) == 0) {
        sqlite3_exec(connection_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    }
}

void Database::fail_as_damaged(std::string_view detail) const {
    throw StoreError(fmt::format(
        "{} is damaged ({}) and is left as it is; restore a backup, or move it away to start with no history", path_,
        detail));
}

void Database::check(int result) const {
    if (result == SQLITE_OK) return;
    if (result == SQLITE_CORRUPT || result == SQLITE_NOTADB) fail_as_damaged(sqlite3_errstr(result));
    if (result == SQLITE_FULL) throw StoreError(fmt::format("{}: the disk is full", path_));
    std::string cause = result == SQLITE_ERROR ? sqlite3_errmsg(connection_.get()) : sqlite3_errstr(result);
    const int error = sqlite3_system_errno(connection_.get());
    if ((result == SQLITE_IOERR || result == SQLITE_CANTOPEN) && error != 0) {
        cause += fmt::format(" ({})", std::generic_category().message(error));
    }
    throw StoreError(fmt::format("{}: {}", path_, cause));
}

}  // namespace zonewarden
