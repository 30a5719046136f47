#include "analysis/cost_book.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <mutex>
#include <set>
#include <string>
#include <utility>

#include "base/calendar.hpp"

namespace netwatt {
namespace {

// A copy that lasts as long as the process. There are only as many as models have components.
const char* lasting_component(std::string name) {
  static std::mutex mutex;
  static std::set<std::string> names;
  const std::lock_guard lock(mutex);
  return names.insert(std::move(name)).first->c_str();
}

}  // namespace

void MonthFinder::move_to(Seconds moment) {
  const Zone& zone = time_.zone();
  const Date date = date_of(zone.clock(moment));
  month_ = 12 * date.year + date.month - 1;
  const auto start_of = [&](int month) {
    const auto midnight = midnight_of({month / 12, month % 12 + 1, 1});
    return midnight ? zone.moment(*midnight) : moment;
  };
  from_ = start_of(month_);
  until_ = start_of(month_ + 1);
}

void CostBook::clear() {
  items_.clear();
  merged_ = 0;
}

// Looks only among the latest items, those of the same device and month.
void CostBook::merge(const Item& item) {
  for (auto known = items_.rbegin();
       known != items_.rend() && known->device == item.device && known->month == item.month;
       ++known) {
    if (known->component != item.component && std::strcmp(known->component, item.component) != 0) {
      continue;
    }
    known->amount += item.amount;
    known->turnover += item.turnover;
    return;
  }
  items_.push_back(item);
}

void CostBook::add(int device, int month, const char* component, double amount) {
  merge({device, month, component, amount, std::abs(amount)});
}

// A closed loop adds a book in every period, so the parts are merged whenever they have doubled.
void CostBook::add(const CostBook& other, double weight) {
  for (Item item : other.items_) {
    item.amount *= weight;
    item.turnover *= std::abs(weight);
    merge(item);
  }
  if (items_.size() <= 2 * merged_ + 1024) return;
  items_ = items();
  merged_ = items_.size();
}

void CostBook::scale(double factor) {
  for (Item& item : items_) {
    item.amount *= factor;
    item.turnover *= std::abs(factor);
  }
}

// A name is spelt out only where it differs from that of the item before.
void CostBook::write_to(std::vector<double>& numbers) const {
  numbers.push_back(static_cast<double>(items_.size()));
  const char* last = nullptr;
  for (const Item& item : items_) {
    const bool is_new = std::exchange(last, item.component) != item.component;
    const std::string_view name = is_new ? item.component : "";
    numbers.insert(numbers.end(), {1.0 * item.device, 1.0 * item.month, item.amount, item.turnover,
                                   is_new ? static_cast<double>(name.size()) : -1});
    numbers.insert(numbers.end(), name.begin(), name.end());
  }
}

void CostBook::read_from(const double*& next) {
  items_.resize(static_cast<std::size_t>(*next++));
  const char* component = nullptr;
  for (Item& item : items_) {
    const double* const letters = next + 5;
    const double* const end = letters + static_cast<int>(std::max(0.0, next[4]));
    if (next[4] >= 0) component = lasting_component({letters, end});
    item = {static_cast<int>(next[0]), static_cast<int>(next[1]), component, next[2], next[3]};
    next = end;
  }
}

std::vector<CostBook::Item> CostBook::items() const {
  const auto is_before = [](const Item& a, const Item& b) {
    return std::pair(a.device, a.month) < std::pair(b.device, b.month);
  };
  std::vector<Item> sorted = items_;
  if (!std::is_sorted(sorted.begin(), sorted.end(), is_before)) {
    std::stable_sort(sorted.begin(), sorted.end(), is_before);
  }
  CostBook merged;
  for (const Item& item : sorted) merged.merge(item);
  return std::move(merged.items_);
}

}  // namespace netwatt
