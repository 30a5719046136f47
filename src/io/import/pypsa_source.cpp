#include "io/import/pypsa_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/calendar.hpp"
#include "base/files.hpp"
#include "io/import/netcdf_file.hpp"
#include "tables/sheet/csv.hpp"

namespace netwatt {
namespace {

class CsvFolderSource final : public PypsaSource {
 public:
  explicit CsvFolderSource(std::filesystem::path folder) : folder_(std::move(folder)) {
    std::error_code error;
    if (std::filesystem::exists(folder_ / "buses.csv", error)) return;
    throw InputError(
        Place::in(folder_.string()), "this is no PyPSA folder, as it has no buses.csv",
        std::filesystem::exists(folder_ / "model.yaml", error)
            ? "Did you mean the model.yaml in it?"
            : "Name a model file, or a folder written by PyPSA's export_to_csv_folder.");
  }

  Cells table(const std::string& name) const override {
    std::error_code ignored;
    const std::filesystem::path path = folder_ / (name + ".csv");
    const Place file = Place::in(path.string());
    if (!std::filesystem::exists(path, ignored)) return Cells(file);
    return split_csv(read_text_file(path, {}), ',', file);
  }

  std::optional<Place> piecewise() const override {
    std::error_code error;
    for (std::filesystem::directory_iterator entry(folder_, error), end; !error && entry != end;
         entry.increment(error)) {
      if (entry->path().string().ends_with("-pw.csv")) return Place::in(entry->path().string());
    }
    return std::nullopt;
  }

 private:
  std::filesystem::path folder_;
};

// The column `bus` of `generators` is the array `generators_bus` along `generators_i`, which holds
// the names. A series is `generators_t_p_max_pu`, along `snapshots` and `generators_t_p_max_pu_i`.
class NetcdfSource final : public PypsaSource {
 public:
  explicit NetcdfSource(const std::filesystem::path& path) : path_(path.string()), file_(path) {
    if (file_.find("buses_i") != nullptr) return;
    throw InputError(Place::in(path_), "this is no PyPSA network, as it has no buses",
                     "Name a file written by PyPSA's export_to_netcdf.");
  }

  Cells table(const std::string& name) const override {
    Cells cells(Place::in(fmt::format("{} ({})", path_, name)));
    const std::size_t dash = name.find('-');
    if (name == "network") {
      add_columns({{"name", {file_.attribute(nullptr, "network_name")}},
                   {"pypsa_version", {file_.attribute(nullptr, "network_pypsa_version")}}},
                  cells);
    } else if (dash != std::string::npos) {
      add_series(name.substr(0, dash) + "_t_" + name.substr(dash + 1), cells);
    } else if (name == "scenarios") {
      add_list("scenario", "scenario", cells);
    } else {
      add_list(name, name == "snapshots" || name == "investment_periods" ? name : name + "_i",
               cells);
    }
    return cells;
  }

  std::optional<Place> piecewise() const override {
    for (const Array& array : file_.arrays()) {
      if (array.name.find("_pw_") != std::string::npos && array.dimensions.size() > 2) {
        return Place::in(fmt::format("{} ({})", path_, array.name));
      }
    }
    return std::nullopt;
  }

 private:
  using Array = NetcdfFile::Array;
  using TextColumn = std::pair<std::string, std::vector<std::string>>;

  static void add_columns(const std::vector<TextColumn>& columns, Cells& cells) {
    for (const TextColumn& column : columns) cells.add_cell(column.first);
    cells.end_row(0);
    for (std::size_t row = 0; row < columns.front().second.size(); ++row) {
      for (const auto& [name, texts] : columns)
        cells.add_cell(row < texts.size() ? texts[row] : "");
      cells.end_row(0);
    }
  }

  // Times are counts, with units such as "hours since 2019-01-01 00:00:00".
  std::vector<std::string> texts_of(const Array& array) const {
    constexpr std::array<std::pair<std::string_view, double>, 4> lengths{
        {{"days", 86400}, {"hours", 3600}, {"minutes", 60}, {"seconds", 1}}};
    const std::string units = array.is_text ? "" : file_.attribute(&array, "units");
    for (const auto& [word, seconds] : lengths) {
      const std::string lead = std::string(word) + " since ";
      const auto origin =
          units.starts_with(lead) ? parse_stamp(units.substr(lead.size())) : std::nullopt;
      if (!origin) continue;
      std::vector<std::string> times;
      for (const double count : file_.numbers(array)) {
        const double offset = count * seconds;
        times.push_back(std::abs(offset) < 1e11
                            ? Zone().format(origin->moment({}) + std::llround(offset))
                            : "unknown");
      }
      return times;
    }
    return file_.texts(array);
  }

  void add_list(const std::string& list, const std::string& dimension, Cells& cells) const {
    const Array* names = file_.find(dimension);
    if (names == nullptr) return;
    std::vector<TextColumn> columns{{"name", texts_of(*names)}};
    for (const Array& array : file_.arrays()) {
      if (&array != names && array.dimensions == std::vector{dimension} &&
          array.name.starts_with(list + '_')) {
        columns.emplace_back(array.name.substr(list.size() + 1), texts_of(array));
      }
    }
    add_columns(columns, cells);
  }

  void add_series(const std::string& name, Cells& cells) const {
    const Array* values = file_.find(name);
    const Array* names = file_.find(name + "_i");
    if (values == nullptr) return;
    if (names == nullptr || names->dimensions.size() != 1 ||
        values->dimensions != std::vector<std::string>{"snapshots", names->dimensions[0]}) {
      throw InputError(cells.file(), "this is no table of snapshots and components",
                       "Write the file again with PyPSA's export_to_netcdf.");
    }
    const std::vector<std::string> header = file_.texts(*names);
    const std::vector<double> numbers = file_.numbers(*values);
    cells.add_cell("");
    for (const std::string& column : header) cells.add_cell(column);
    cells.end_row(0);
    fmt::memory_buffer text;
    for (std::size_t at = 0; !header.empty() && at < numbers.size(); at += header.size()) {
      cells.add_cell("snapshot");
      for (std::size_t k = 0; k < header.size(); ++k) {
        text.clear();
        if (!std::isnan(numbers[at + k]))
          fmt::format_to(fmt::appender(text), "{}", numbers[at + k]);
        cells.add_cell({text.data(), text.size()});
      }
      cells.end_row(0);
    }
  }

  std::string path_;
  NetcdfFile file_;
};

}  // namespace

std::unique_ptr<PypsaSource> PypsaSource::open(const std::filesystem::path& path) {
  std::error_code ignored;
  const bool is_file = !std::filesystem::is_directory(path, ignored) &&
                       (std::filesystem::exists(path, ignored) || path.extension() == ".nc");
  if (is_file) return std::make_unique<NetcdfSource>(path);
  return std::make_unique<CsvFolderSource>(path);
}

}  // namespace netwatt
