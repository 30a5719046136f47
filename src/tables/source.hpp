#pragma once

#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "netwatt/error.hpp"

namespace netwatt {

/// Finds columns by their headers.
class ColumnNames {
 public:
  /// `details` is empty, or holds each column's cell in a second header row.
  explicit ColumnNames(std::vector<std::string> headers, std::vector<std::string> details = {});

  std::size_t size() const { return headers_.size(); }
  const std::vector<std::string>& headers() const { return headers_; }
  /// The header with its detail.
  std::string title(std::size_t column) const;
  /// By the exact header; else without regard to case, accents and blanks; else also without the
  /// unit. A name that fits several columns is an error at `place`.
  std::optional<std::size_t> find(std::string_view name, const Place& place) const;

 private:
  struct Match {
    std::size_t column;
    std::optional<std::size_t> rival;
  };
  using Index = std::unordered_map<std::string, Match>;

  static void enter(Index& index, std::string name, std::size_t column);
  void index_loosely() const;

  std::vector<std::string> headers_;
  std::vector<std::string> details_;
  Index exact_;
  // Few models need these, so they are made on first use.
  mutable std::once_flag loosely_indexed_;
  mutable Index loose_;
  mutable Index unitless_;
};

/// Numbers by row and column, from a file or from code.
class TableSource {
 public:
  virtual ~TableSource() = default;

  virtual const ColumnNames& names() const = 0;
  /// False for a gap. Unlike `number`, it never throws.
  virtual bool has_value(std::size_t row, std::size_t column) const = 0;
  /// NaN for a gap. A cell that is neither a gap nor a number is an error.
  virtual double number(std::size_t row, std::size_t column) const = 0;
  virtual Place place(std::size_t row) const = 0;
};

}  // namespace netwatt
