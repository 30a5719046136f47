// Results of the Iberian market: OMIE, "Modelo de ficheros para la distribución pública de
// información del mercado de electricidad". Periods are numbered from midnight in Spain, so a day
// has 23 to 25 hours or 92 to 100 quarter hours. Several files may follow each other.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "base/calendar.hpp"
#include "base/scanner.hpp"
#include "base/text.hpp"
#include "tables/formats/formats.hpp"
#include "tables/formats/resaved.hpp"
#include "tables/formats/table_writer.hpp"
#include "tables/sheet/cell_number.hpp"
#include "tables/sheet/cell_time.hpp"
#include "tables/sheet/csv.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

bool is_omie_title(std::string_view text) {
  return text.starts_with("OMIE - Mercado") || text.starts_with("OMEL - Mercado");
}

bool is_omie_price_list(std::string_view text) {
  return text.starts_with("MARGINALPDBC") || text.starts_with("MARGINALPIBC");
}

class OmieReader {
 public:
  explicit OmieReader(Cells cells) : cells_(std::move(cells)) {}

  // YEAR;MONTH;DAY;PERIOD;PORTUGAL;SPAIN
  OpenedFile read_price_list() {
    headings_ = {
        {"year"}, {"month"}, {"day"}, {"period"}, {"portugal", "EUR/MWh"}, {"spain", "EUR/MWh"}};
    for (std::size_t row = 0; row < cells_.rows(); ++row) {
      const std::string_view year = cells_.at(row, 0);
      if (cells_.extent(row) <= 1 && (year.empty() || year == "*" || is_omie_price_list(year)))
        continue;
      if (cells_.extent(row) == 1 && read_cell_time(year)) continue;  // When the file was made.
      const std::string date = fmt::format("{}/{}/{}", cells_.at(row, 2), cells_.at(row, 1), year);
      add_period(row, date, cells_.at(row, 3));
      for (std::size_t k = 0; k < headings_.size(); ++k)
        periods_.back().cells.push_back(cells_.at(row, k));
    }
    return finish('.');
  }

  // The periods run across the page or down it.
  std::optional<OpenedFile> read_report() {
    for (std::size_t title = 0; title < cells_.rows();) {
      std::size_t end = title + 1;
      while (end < cells_.rows() && !is_omie_title(cells_.at(end, 0))) ++end;
      std::size_t header = title + 1;
      while (header < end && cells_.width(header) == 0) ++header;
      if (header == end) break;
      if (cells_.at(header, 0).empty()) {
        read_across(title, header, end);
      } else if (!read_down(header, end)) {
        return std::nullopt;
      }
      title = end;
    }
    return finish(',');
  }

 private:
  struct Period {
    std::size_t row;
    Seconds day;
    int number;
    bool is_quarter;
    std::vector<std::string_view> cells;
  };

  [[noreturn]] void refuse(std::size_t row, const std::string& fault) const {
    throw InputError(cells_.place(row), fault, "Download the file from OMIE again.");
  }

  // A period is written as 7, or as H2Q3.
  void add_period(std::size_t row, std::string_view date, std::string_view period) {
    const auto time = read_cell_time(date);
    const auto day = time && time->start.date ? midnight_of(*time->start.date) : std::nullopt;
    if (!day) refuse(row, quote(date) + " is no date such as 31/01/2026");
    Scanner scanner(period);
    const bool is_quarter = scanner.skip('H');
    const std::int64_t first = scanner.take_digits().value;
    const std::int64_t quarter = is_quarter && scanner.skip('Q') ? scanner.take_digits().value : 0;
    if (!scanner.at_end() || first < 1 || first > 100 ||
        (is_quarter && (quarter < 1 || quarter > 4))) {
      refuse(row, quote(period) + " is no period such as 7 or H2Q3");
    }
    const auto number = static_cast<int>(is_quarter ? 4 * (first - 1) + quarter : first);
    periods_.push_back({row, *day, number, is_quarter});
  }

  void set_cell(Period& period, std::string_view name, std::string_view text) {
    const auto [known, is_new] = columns_.try_emplace(name, headings_.size());
    if (is_new) headings_.push_back({std::string(name)});
    if (headings_.size() * periods_.size() > limits::yaml_nodes) {
      throw InputError(
          cells_.file(),
          fmt::format("the file has more than the limit of {} values", limits::yaml_nodes),
          "Split it.");
    }
    period.cells.resize(std::max(period.cells.size(), known->second + 1));
    period.cells[known->second] = text;
  }

  // An intraday session may begin with the last periods of the day before its date.
  void read_across(std::size_t title, std::size_t header, std::size_t end) {
    const std::size_t first = periods_.size();
    for (std::size_t column = 1; column < cells_.extent(header); ++column) {
      add_period(header, cells_.at(title, 3), cells_.at(header, column));
      Period& period = periods_.back();
      if (column > 1 && period.number < periods_[periods_.size() - 2].number) {
        if (period.number != 1 || periods_[first].day != period.day) {
          refuse(header, "the periods are out of order at " + quote(cells_.at(header, column)));
        }
        for (std::size_t k = first; k + 1 < periods_.size(); ++k)
          periods_[k].day -= seconds_per_day;
      }
    }
    for (std::size_t row = header + 1; row < end; ++row) {
      if (cells_.extent(row) > cells_.extent(header))
        refuse(row, "this row has more values than there are periods");
      for (std::size_t column = 1; column < cells_.extent(row); ++column) {
        if (cells_.at(row, column).empty()) continue;
        set_cell(periods_[first + column - 1], cells_.at(row, 0), cells_.at(row, column));
      }
    }
    for (std::size_t k = first; k < periods_.size(); ++k)
      periods_[k].row = std::min(header + 1, end - 1);
  }

  bool read_down(std::size_t header, std::size_t end) {
    std::optional<std::size_t> date;
    std::optional<std::size_t> period;
    for (std::size_t column = 0; column < cells_.extent(header); ++column) {
      if (is_one_of(cells_.at(header, column), {"Fecha"})) date = column;
      if (is_one_of(cells_.at(header, column), {"Periodo", "Hora"})) period = column;
    }
    if (!date || !period) return false;
    for (std::size_t row = header + 1; row < end; ++row) {
      if (cells_.width(row) == 0) continue;
      if (cells_.extent(row) > cells_.extent(header))
        refuse(row, "this row has more cells than the header");
      add_period(row, cells_.at(row, *date), cells_.at(row, *period));
      for (std::size_t column = 0; column < cells_.extent(header); ++column) {
        set_cell(periods_.back(), cells_.at(header, column), cells_.at(row, column));
      }
    }
    return true;
  }

  // Offsets are written only if the clock changes, so that a model without a zone can read a day.
  OpenedFile finish(char decimal) {
    const Zone spain = read_zone("Europe/Madrid", cells_.file(), "OMIE's clock");
    std::map<Seconds, bool> has_quarters;
    for (const Period& each : periods_)
      has_quarters[each.day] |= each.is_quarter || each.number > 25;
    std::erase_if(periods_, [](const Period& each) { return each.cells.empty(); });
    const auto offset_at = [&](Seconds reading) { return reading - spain.moment(reading); };
    const bool clock_changes = std::ranges::any_of(periods_, [&](const Period& each) {
      return offset_at(each.day) != offset_at(each.day + seconds_per_day);
    });

    const std::size_t columns = headings_.size();
    headings_.insert(headings_.end(), {{"start"}, {"end"}});
    TableWriter table(cells_.file(), headings_);
    table.expect_rows(periods_.size());
    for (Period& period : periods_) {
      const Seconds length = seconds_per_hour / (has_quarters[period.day] ? 4 : 1);
      const Seconds end = spain.moment(period.day) + period.number * length;
      if (end > spain.moment(period.day + seconds_per_day)) {
        refuse(period.row, fmt::format("{} has no period {}",
                                       Zone().format(period.day).substr(0, 10), period.number));
      }
      period.cells.resize(columns);
      for (const std::string_view cell : period.cells) table.add_cell(cell);
      table.add_interval(end - length, end, spain, !clock_changes);
      table.end_row(cells_.place(period.row).line);
    }
    OpenedFile opened = std::move(table).finish("OMIE");
    opened.decimal = decimal;
    opened.facts = {.zone = spain, .time_columns = {columns, columns + 1}};
    return opened;
  }

  Cells cells_;
  std::vector<Heading> headings_;
  std::map<std::string_view, std::size_t> columns_;
  std::vector<Period> periods_;
};

}  // namespace

std::optional<OpenedFile> read_omie(std::string_view text, const Place& file) {
  if (is_omie_price_list(text))
    return OmieReader(split_csv(std::string(text), ';', file)).read_price_list();
  for (const char* publisher :
       {"OMIE - Mercado de electricidad", "OMEL - Mercado de electricidad"}) {
    const auto title = find_keyword_line(text, publisher, 5);
    if (!title) continue;
    text.remove_prefix(static_cast<std::size_t>(title->text.data() - text.data()));
    auto report = OmieReader(split_csv(std::string(text), title->separator, file, title->number))
                      .read_report();
    if (report && title->separator != ';') report->decimal.reset();  // It is not as OMIE wrote it.
    return report;
  }
  return std::nullopt;
}

}  // namespace netwatt
