// The blocks of a file that holds several tables, one below the other.

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "tables/sheet/sheet.hpp"

namespace netwatt {

std::size_t Sheet::block_count() const { return stack_ ? stack_->layout->blocks.size() : 0; }

// By line, which a row keeps when it is unfolded.
std::size_t Sheet::block_of(std::size_t row) const {
  if (!stack_) return 0;
  const std::vector<Layout>& blocks = stack_->layout->blocks;
  const auto after = std::ranges::partition_point(blocks, [&](const Layout& block) {
    return stack_->cells.place(block.body.front()).line <= place(row).line;
  });
  return static_cast<std::size_t>(after - blocks.begin());
}

std::string Sheet::describe_blocks() const {
  std::vector<std::string> lines;
  for (const Layout& block : stack_->layout->blocks)
    lines.push_back(std::to_string(stack_->cells.place(block.header[0]).line));
  return fmt::format("The file has {} blocks, with their headers on lines {}.", lines.size(),
                     join_names(lines));
}

std::vector<std::vector<std::size_t>> Sheet::blocks_by_header() const {
  constexpr std::size_t most_headers = 100;
  std::vector<std::vector<std::size_t>> groups;
  for (std::size_t number = 1; number <= block_count(); ++number) {
    const std::vector<Layout>& blocks = stack_->layout->blocks;
    const auto group = std::ranges::find_if(groups, [&](const std::vector<std::size_t>& each) {
      return have_same_names(stack_->cells, blocks[each[0] - 1].header[0],
                             blocks[number - 1].header[0]);
    });
    if (group != groups.end()) {
      group->push_back(number);
    } else if (groups.size() < most_headers) {
      groups.push_back({number});
    } else {
      throw InputError(
          stack_->cells.file(),
          fmt::format("the file has more than the limit of {} different headers", most_headers),
          "Choose a block by its number with the option block.");
    }
  }
  return groups;
}

std::unique_ptr<Sheet> Sheet::of_blocks(const std::vector<std::size_t>& numbers,
                                        const SheetOptions& options) const {
  const std::vector<Layout>& blocks = stack_->layout->blocks;
  Layout joined = blocks[numbers[0] - 1];
  for (std::size_t k = 1; k < numbers.size(); ++k) {
    const RowNumbers& body = blocks[numbers[k] - 1].body;
    joined.body.insert(joined.body.end(), body.begin(), body.end());
  }
  return std::unique_ptr<Sheet>(new Sheet(stack_, std::move(joined), options));
}

}  // namespace netwatt
