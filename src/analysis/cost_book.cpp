#include "analysis/cost_book.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "base/calendar.hpp"

namespace netwatt {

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
