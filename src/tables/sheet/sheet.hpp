#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "netwatt/value.hpp"
#include "tables/sheet/cell_number.hpp"
#include "tables/sheet/cells.hpp"
#include "tables/sheet/layout.hpp"
#include "tables/sheet/opening.hpp"
#include "tables/source.hpp"

namespace netwatt {

/// What the user says about a file's form. Whatever is empty is found from the content.
struct SheetOptions {
  std::string encoding;
  std::optional<char> separator;
  std::optional<char> decimal;
  std::string sheet;
  /// Which of the tables in a JSON file. Several are joined, one below the other.
  std::vector<Value> paths;
  /// Marks of a gap, beside the usual ones.
  std::optional<std::vector<Value>> missing;
  /// Whether columns that are times become rows.
  bool may_unfold = false;
  /// Whether a header without rows is a table.
  bool may_be_empty = false;
};

/// A table in a file of any format. Cells stay text until they are asked for, so that a fault
/// in one that the model does not use does no harm.
class Sheet final : public TableSource {
 public:
  using FindLayout = Layout (*)(const Cells&);

  static std::unique_ptr<Sheet> read(const std::filesystem::path& path, const SheetOptions& options,
                                     FindLayout find_layout, const Place& named_at);
  /// The same for bytes in memory. `file` says in messages where they came from.
  static std::unique_ptr<Sheet> parse(std::string bytes, const Place& file,
                                      const SheetOptions& options, FindLayout find_layout,
                                      const Place& named_at);

  const FormatFacts& facts() const { return facts_; }
  const Cells& cells() const { return *cells_; }
  const RowNumbers& body() const { return layout_.body; }
  /// How many rows stand above the first header.
  std::size_t title_rows() const { return layout_.title_rows; }
  bool has_header() const { return !layout_.header.empty(); }
  /// Whether the file's bytes were not Unicode, so that its code page is a guess.
  bool encoding_is_guessed() const { return encoding_is_guessed_; }
  bool missing_is_given() const { return missing_.has_value(); }

  /// Without a header, the names are the positions from 1.
  const ColumnNames& names() const override { return *names_; }
  bool has_value(std::size_t row, std::size_t column) const override;
  double number(std::size_t row, std::size_t column) const override;
  Place place(std::size_t row) const override { return cells_->place(row); }
  /// Empty unless the cell is surely a number, and has no unit.
  std::optional<double> bare_number(std::size_t row, std::size_t column) const;
  /// The number that the cell surely is, whatever its unit.
  std::optional<double> choose(const CellNumber& number, std::size_t column) const;
  /// The unit that is typed beside the column's first number.
  std::string unit(std::size_t column) const;
  /// Refuses a row with more cells than the header, since its values may be in the wrong columns.
  void check_width(std::size_t row) const;
  /// Refuses a formula without a result.
  void check_calculated(std::size_t row, std::size_t column) const;
  /// Whether two rows have the same cells, apart from a first column without a name.
  bool rows_agree(std::size_t row, std::size_t other) const;
  /// How the file was read.
  const Value& description() const { return description_; }

  /// 0 unless the file holds several tables, one below the other. They are numbered from 1.
  std::size_t block_count() const;
  std::size_t block_of(std::size_t row) const;
  /// A sentence that says where they are.
  std::string describe_blocks() const;
  /// For each different header, the blocks that have it.
  std::vector<std::vector<std::size_t>> blocks_by_header() const;
  /// The rows of these blocks, under the header of the first.
  std::unique_ptr<Sheet> of_blocks(const std::vector<std::size_t>& numbers,
                                   const SheetOptions& options) const;

 private:
  Sheet(const std::shared_ptr<const OpenedFile>& file, Layout layout, const SheetOptions& options);

  void name_columns();
  bool is_marked_missing(std::size_t row, std::size_t column) const;
  double number_in_any_form(std::size_t row, std::size_t column) const;
  void find_decimal_marks(char separator);
  [[noreturn]] void refuse_cell(std::size_t row, std::size_t column, const std::string& fault,
                                const std::string& remedy) const;

  std::shared_ptr<const Cells> cells_;
  std::shared_ptr<const OpenedFile> stack_;  // The whole file, if it has blocks.
  Layout layout_;
  FormatFacts facts_;
  std::unique_ptr<ColumnNames> names_;
  std::vector<char> decimal_marks_;  // For each column; NUL if nothing settles it.
  std::optional<std::vector<Value>> missing_;
  bool decimal_is_given_ = false;
  bool point_is_usual_ = true;
  bool is_delimited_ = false;
  bool encoding_is_guessed_ = false;
  Value description_;
};

}  // namespace netwatt
