#pragma once

#include <filesystem>
#include <mutex>
#include <string>
#include <vector>

#include "netwatt/error.hpp"

namespace netwatt {

/// A netCDF file, open for reading. The netCDF library is loaded when the first one is opened, so
/// that no other run waits for it or needs it.
class NetcdfFile {
 public:
  struct Array {
    std::string name;
    int id;
    bool is_text;
    bool is_characters;                   ///< Text of a fixed width, as netCDF 3 holds it.
    std::vector<std::string> dimensions;  ///< Without that of the characters.
    std::vector<std::size_t> shape;       ///< With it.
  };

  explicit NetcdfFile(const std::filesystem::path& path);
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;
  ~NetcdfFile();

  const std::vector<Array>& arrays() const { return arrays_; }
  /// Null if there is none of that name.
  const Array* find(std::string_view name) const;
  /// All values, the last dimension running fastest.
  std::vector<double> numbers(const Array& array) const;
  /// Likewise; numbers are spelt out, and NaN is empty.
  std::vector<std::string> texts(const Array& array) const;
  /// A text attribute of an array, or with null of the file. Empty if there is none.
  std::string attribute(const Array* array, const char* name) const;

 private:
  void check(int status) const;
  void list_arrays();
  std::size_t count_of(const Array& array) const;

  std::unique_lock<std::mutex> only_reader_;  // The library is not safe for several threads.
  Place place_;
  int id_ = -1;
  std::vector<Array> arrays_;
};

}  // namespace netwatt
