#pragma once

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace netwatt::service {

/// Notices when files are written, replaced or removed.
class FileWatch {
 public:
  explicit FileWatch(std::vector<std::string> files = {})
      : files_(std::move(files)), reported_(marks()), seen_(reported_) {}

  /// True once for each change, when two calls in a row find the files alike. An editor that is
  /// still writing then has time to finish.
  bool has_changed() {
    const Marks before = std::exchange(seen_, marks());
    return seen_ == before && std::exchange(reported_, seen_) != seen_;
  }

 private:
  using Marks = std::vector<std::pair<std::filesystem::file_time_type, std::uintmax_t>>;

  Marks marks() const {
    Marks found;
    std::error_code missing;
    for (const std::string& file : files_) {
      found.emplace_back(std::filesystem::last_write_time(file, missing),
                         std::filesystem::file_size(file, missing));
    }
    return found;
  }

  std::vector<std::string> files_;
  Marks reported_;
  Marks seen_;
};

}  // namespace netwatt::service
