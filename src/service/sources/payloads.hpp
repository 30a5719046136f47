// Turns what other programs send into readings. Whatever holds none throws `InputError`.

#pragma once

#include <string_view>

#include "netwatt/device.hpp"
#include "service/site/settings.hpp"
#include "service/sources/reading.hpp"
#include "tables/data_set.hpp"

namespace netwatt::service {

/// A number, a text such as "4.2 kW" or "on", {value, unit}, or a list as `rows_of_list` reads it.
Reading reading_of(const Value& value, const std::string& column, const Zone& zone);

/// An MQTT message or a download: plain text, or JSON in which the source's `path` leads on.
Reading reading_of_text(std::string_view text, const SourceSettings& source, const Zone& zone);

/// What stands at a path such as "data.homes.0.power".
Value at_path(const Value& document, const std::string& path);

/// A download as a table in any format that a model's file may have, within `span`.
Reading reading_of_table(const std::string& bytes, const SourceSettings& source, const Zone& zone,
                         const Grid& grid, TimeSpan span);

/// A column's mean in each period of `grid` within `span`, and the unit that its table states.
Reading rows_of_column(const DataSet& data, ColumnId id, const Grid& grid, TimeSpan span);

}  // namespace netwatt::service
