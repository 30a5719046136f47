#include "io/sweep_file.hpp"

#include "base/number_text.hpp"
#include "io/csv_writer.hpp"

namespace netwatt {

std::string sweep_csv(const Value& table) {
  std::string out;
  for (const Entry& column : table.entries()) {
    append_csv_name(out, column.key);
    out += ',';
  }
  out.back() = '\n';
  for (std::size_t row = 0; row < table["status"].size(); ++row) {
    for (const Entry& column : table.entries()) {
      const Value cell = column.value.item(row);
      if (cell.is_number()) {
        append_number(out, cell.number());
      } else {
        append_csv_name(out, cell.text());
      }
      out += ',';
    }
    out.back() = '\n';
  }
  return out;
}

}  // namespace netwatt
