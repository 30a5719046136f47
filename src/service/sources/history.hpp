#pragma once

#include <optional>
#include <string>

#include "service/sources/track.hpp"

struct sqlite3;

namespace netwatt::service {

/// What the sources have given, in an SQLite file: a row for each column and period. A column is
/// known by its name and unit. All functions throw `InputError` if the file fails them.
class HistoryFile {
 public:
  static constexpr int format = 1;
  enum class Access { read, write };

  HistoryFile(std::string path, Access access);
  HistoryFile(const HistoryFile&) = delete;
  HistoryFile& operator=(const HistoryFile&) = delete;
  ~HistoryFile();

  /// Adds the column's rows from `since` on to `track`.
  void load(const std::string& name, const std::string& unit, Seconds since, Track& track) const;
  /// Writes the track's periods from `since` on over the column's rows, all at once or not at all.
  void save(const std::string& name, const std::string& unit, Seconds since, const Track& track);
  void forget_before(Seconds moment);

  /// Small facts that the service keeps beside the rows. One that was never set is empty.
  std::string note(const std::string& key) const;
  void set_note(const std::string& key, const std::string& text);

 private:
  class Statement;
  void prepare_file(Access access);

  std::string path_;
  sqlite3* database_ = nullptr;
};

}  // namespace netwatt::service
