#pragma once

#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

namespace netwatt {

/// Values by name, in the order in which they were added.
template <class T>
class Named {
 public:
  struct Item {
    std::string name;
    T value;
  };

  /// Adds a name, or replaces its value.
  T& set(const std::string& name, T value) {
    const auto [position, is_new] = positions_.try_emplace(name, items_.size());
    if (is_new) return items_.emplace_back(Item{name, std::move(value)}).value;
    return items_[position->second].value = std::move(value);
  }
  void reserve(std::size_t count) {
    items_.reserve(count);
    positions_.reserve(count);
  }

  /// Null if there is no such name.
  const T* find(const std::string& name) const {
    const auto position = positions_.find(name);
    return position == positions_.end() ? nullptr : &items_[position->second].value;
  }
  /// Throws `std::out_of_range` if there is no such name.
  const T& operator[](const std::string& name) const {
    if (const T* value = find(name)) return *value;
    throw std::out_of_range("netwatt: there is no result named '" + name + "'");
  }

  std::size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }
  auto begin() const { return items_.begin(); }
  auto end() const { return items_.end(); }

 private:
  std::vector<Item> items_;
  std::unordered_map<std::string, std::size_t> positions_;
};

}  // namespace netwatt
