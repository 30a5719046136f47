#pragma once

#include <cstddef>

/// The sizes past which input is refused. Each is well above real use; docs/limits.md lists them.
namespace netwatt::limits {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20;

/// A table or a grid case.
inline constexpr std::size_t file_bytes = 1024 * mebibyte;
/// What is read of a workbook, once unpacked.
inline constexpr std::size_t workbook_bytes = 256 * mebibyte;
/// A YAML or JSON file.
inline constexpr std::size_t model_file_bytes = 256 * mebibyte;
/// A rate of the Utility Rate Database, its periods of use, and the tiers of one of its charges.
inline constexpr std::size_t tariff_bytes = 16 * mebibyte;
inline constexpr std::size_t tariff_periods = 288;
inline constexpr std::size_t tariff_tiers = 64;
inline constexpr std::size_t table_cells = 200'000'000;
inline constexpr std::size_t table_rows = 50'000'000;
inline constexpr std::size_t table_columns = 2'000'000;
/// Lists and maps within each other, and so groups within groups.
inline constexpr int nesting = 64;
/// Values in a YAML document, counting each alias as all that it stands for.
inline constexpr std::size_t yaml_nodes = 50'000'000;
/// After groups are expanded.
inline constexpr std::size_t devices = 5'000'000;
inline constexpr int periods = 5'000'000;
inline constexpr int scenarios = 10'000;
/// Devices × periods × scenarios.
inline constexpr std::size_t device_periods = 500'000'000;

}  // namespace netwatt::limits
