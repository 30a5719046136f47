#pragma once

#include <span>
#include <vector>

#include "netwatt/time.hpp"

namespace netwatt {

/// The local month in which a period starts, counted from January of the year 0; 0 without dates.
/// It is quickest when asked for periods in order.
class MonthFinder {
 public:
  explicit MonthFinder(const Timeline& time) : time_(time) {}

  int of(int period) {
    const Seconds start = time_.start(period);
    if (time_.dated() && (start < from_ || start >= until_)) move_to(start);
    return month_;
  }

 private:
  void move_to(Seconds moment);

  const Timeline& time_;
  Seconds from_ = 0;
  Seconds until_ = 0;
  int month_ = 0;
};

/// Costs by device, month and component, from which a result's statement is drawn.
class CostBook {
 public:
  struct Item {
    int device;
    int month;  ///< See `MonthFinder`.
    const char* component;
    double amount;
    double turnover;  ///< The sum of its parts' magnitudes, which tells a zero from what cancels.
  };

  void clear();
  void add(int device, int month, const char* component, double amount);
  void add(const CostBook& other, double weight);
  void scale(double factor);
  /// By device and month. Components are in the order in which they first came.
  std::vector<Item> items() const;

  /// As numbers, in which form results pass between ranks. Reading moves `next` past them.
  void write_to(std::vector<double>& numbers) const;
  void read_from(const double*& next);

 private:
  void merge(const Item& item);

  std::vector<Item> items_;  // May hold an item in several parts.
  std::size_t merged_ = 0;   // Their number after they were last merged.
};

}  // namespace netwatt
