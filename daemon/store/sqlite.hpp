#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

struct sqlite3;
struct sqlite3_stmt;

// A thin RAII wrapper around the parts of SQLite that the store uses.
namespace zonewarden {

// what() is one line that names the file and the cause.
class StoreError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct Blob {
    std::string_view bytes;
};

class Database;

// The rows of one query. Text and blobs are valid until next().
class Rows {
public:
    Rows(const Database& database, sqlite3_stmt* statement) : database_(database), statement_(statement) {}

    bool next();
    std::int64_t number(int column) const;
    std::optional<std::int64_t> optional_number(int column) const;
    std::string_view bytes(int column) const;

private:
    friend class Database;
    struct Reset {
        void operator()(sqlite3_stmt* statement) const;
    };

    void bind(std::int64_t value);
    void bind(const std::optional<std::int64_t>& value);
    void bind(std::string_view text);
    void bind(Blob blob);

    const Database& database_;
    std::unique_ptr<sqlite3_stmt, Reset> statement_;
    int bound_ = 0;
};

// One connection, for one thread at a time. Everything throws StoreError.
class Database {
public:
    enum class Access : std::uint8_t { read, write };

    Database(std::string path, Access access);

    // `sql` is a literal: its statement is prepared once and kept.
    template <class... Values>
    Rows query(const char* sql, const Values&... values) {
        Rows rows(*this, prepared(sql));
        (rows.bind(values), ...);
        return rows;
    }
    template <class... Values>
    void run(const char* sql, const Values&... values) {
        query(sql, values...).next();
    }
    // The first column of the first row, or 0.
    template <class... Values>
    std::int64_t number(const char* sql, const Values&... values) {
        Rows rows = query(sql, values...);
        return rows.next() ? rows.number(0) : 0;
    }
    void run_script(const std::string& sql);
    // Leaves the emptied WAL and its index in place at the end, so that the next start needs no free space.
    void keep_wal_files();

    template <class Work>
    void transaction(Work work) {
        run("BEGIN IMMEDIATE");
        try {
            work();
            run("COMMIT");
        } catch (...) {
            roll_back();
            throw;
        }
    }

    const std::string& path() const { return path_; }
    [[noreturn]] void fail_as_damaged(std::string_view detail) const;

private:
    friend class Rows;
    struct Close {
        void operator()(sqlite3* connection) const;
        void operator()(sqlite3_stmt* statement) const;
    };

    sqlite3_stmt* prepared(const char* sql);
    void roll_back();
    void check(int result) const;

    std::string path_;
    std::unique_ptr<sqlite3, Close> connection_;
    std::map<const char*, std::unique_ptr<sqlite3_stmt, Close>> statements_;
};

}  // namespace zonewarden
