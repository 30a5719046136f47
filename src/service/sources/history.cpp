#include "service/sources/history.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include "netwatt/error.hpp"

namespace netwatt::service {
namespace {

constexpr int history_application_id = 0x6E77'6174;  // "nwat"

[[noreturn]] void refuse_history(const std::string& path, sqlite3* database) {
  throw InputError(Place::in(path),
                   fmt::format("the history cannot be used: {}", sqlite3_errmsg(database)),
                   "Check the path and the disk. If the file is damaged, move it away.");
}

}  // namespace

class HistoryFile::Statement {
 public:
  Statement(const HistoryFile& file, const std::string& sql) : file_(file) {
    check(sqlite3_prepare_v2(file.database_, sql.c_str(), -1, &statement_, nullptr));
  }
  Statement(const Statement&) = delete;
  Statement& operator=(const Statement&) = delete;
  ~Statement() { sqlite3_finalize(statement_); }

  /// Starts afresh with these parameters.
  template <class... Parameter>
  Statement& with(const Parameter&... parameters) {
    sqlite3_reset(statement_);
    int position = 0;
    (check(bind(++position, parameters)), ...);
    return *this;
  }
  /// False once there are no more rows.
  bool step() { return check(sqlite3_step(statement_)) == SQLITE_ROW; }
  Seconds integer(int column) const { return sqlite3_column_int64(statement_, column); }
  double number(int column) const { return sqlite3_column_double(statement_, column); }
  std::string text(int column) const {
    const auto* bytes = sqlite3_column_text(statement_, column);
    return {bytes, bytes + sqlite3_column_bytes(statement_, column)};
  }

 private:
  int bind(int position, Seconds whole) { return sqlite3_bind_int64(statement_, position, whole); }
  int bind(int position, double real) { return sqlite3_bind_double(statement_, position, real); }
  int bind(int position, const std::string& words) {
    return sqlite3_bind_text(statement_, position, words.c_str(), -1, SQLITE_TRANSIENT);
  }
  int check(int code) const {
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) return code;
    refuse_history(file_.path_, file_.database_);
  }

  const HistoryFile& file_;
  sqlite3_stmt* statement_ = nullptr;
};

HistoryFile::HistoryFile(std::string path, Access access) : path_(std::move(path)) {
  const int flags =
      access == Access::read ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  try {
    if (sqlite3_open_v2(path_.c_str(), &database_, flags, nullptr) != SQLITE_OK) {
      refuse_history(path_, database_);
    }
    sqlite3_busy_timeout(database_, 1000);
    prepare_file(access);
  } catch (const InputError&) {
    sqlite3_close(database_);
    throw;
  }
}

HistoryFile::~HistoryFile() { sqlite3_close(database_); }

// With a write-ahead log, a kill loses nothing and a power cut only the last rows, and the disk is
// seldom flushed.
void HistoryFile::prepare_file(Access access) {
  const auto ask = [&](const std::string& sql) {
    Statement statement(*this, sql);
    return statement.step() ? statement.integer(0) : 0;
  };
  const bool is_new = access == Access::write && ask("SELECT count(*) FROM sqlite_master") == 0;
  if (!is_new && ask("PRAGMA application_id") != history_application_id) {
    throw InputError(Place::in(path_), "this is no history of netwatt", "Name another file.");
  }
  if (const Seconds found = ask("PRAGMA user_version"); found > format) {
    throw InputError(
        Place::in(path_),
        fmt::format("the history has format {}, but this version reads {}", found, format),
        "Use a newer netwatt.");
  }
  if (access == Access::read) return;
  ask("PRAGMA journal_mode = WAL");
  ask("PRAGMA synchronous = NORMAL");
  ask("PRAGMA cache_size = -500");
  if (!is_new) return;
  ask("BEGIN");
  ask("CREATE TABLE periods (name TEXT, unit TEXT, start INTEGER, seconds INTEGER, mean REAL, "
      "covered INTEGER, PRIMARY KEY (name, unit, start)) WITHOUT ROWID");
  ask("CREATE TABLE notes (key TEXT PRIMARY KEY, text TEXT) WITHOUT ROWID");
  ask(fmt::format("PRAGMA application_id = {}", history_application_id));
  ask(fmt::format("PRAGMA user_version = {}", format));
  ask("COMMIT");
}

void HistoryFile::load(const std::string& name, const std::string& unit, Seconds since,
                       Track& track) const {
  Statement rows(*this,
                 "SELECT start, seconds, mean, covered FROM periods "
                 "WHERE name = ? AND unit = ? AND start >= ? AND seconds > 0");
  for (rows.with(name, unit, since); rows.step();) {
    track.restore({rows.integer(0), rows.integer(0) + rows.integer(1), rows.number(2)},
                  rows.integer(3));
  }
}

void HistoryFile::save(const std::string& name, const std::string& unit, Seconds since,
                       const Track& track) {
  Statement(*this, "BEGIN IMMEDIATE").step();
  try {
    Statement erase(*this,
                    "DELETE FROM periods WHERE name = ? AND unit = ? AND start >= ? AND start < ?");
    Statement insert(*this, "INSERT INTO periods VALUES (?, ?, ?, ?, ?, ?)");
    for (auto cell = track.cells().lower_bound(since); cell != track.cells().end(); ++cell) {
      erase.with(name, unit, cell->first, cell->first + track.grid().step).step();
      insert
          .with(name, unit, cell->first, track.grid().step, cell->second.mean, cell->second.covered)
          .step();
    }
    Statement(*this, "COMMIT").step();
  } catch (const InputError&) {
    sqlite3_exec(database_, "ROLLBACK", nullptr, nullptr, nullptr);
    throw;
  }
}

void HistoryFile::forget_before(Seconds moment) {
  Statement(*this, "DELETE FROM periods WHERE start < ?").with(moment).step();
}

std::string HistoryFile::note(const std::string& key) const {
  Statement found(*this, "SELECT text FROM notes WHERE key = ?");
  return found.with(key).step() ? found.text(0) : std::string();
}

void HistoryFile::set_note(const std::string& key, const std::string& text) {
  Statement(*this, "REPLACE INTO notes VALUES (?, ?)").with(key, text).step();
}

}  // namespace netwatt::service
