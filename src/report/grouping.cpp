// Which devices a chart or a table shows as one.

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "report/survey.hpp"

namespace netwatt::report {
namespace {

// A device is worth telling from the rest of its family if it moves this share of all energy, and
// this many times the family's mean.
constexpr double notable_share = 0.03;
constexpr double notable_ratio = 2.5;
// A larger family is split only if all can be.
constexpr std::size_t small_family = 6;
constexpr int few_stores = 6;

class Grouping {
 public:
  Grouping(const Survey& survey, std::vector<DeviceGroup> families, std::size_t most)
      : survey_(survey), groups_(std::move(families)), most_(most) {}

  std::vector<DeviceGroup> settle() {
    if (groups_.size() > most_) fold_smallest();
    split_small_families();
    single_out_notable();
    for (DeviceGroup& group : groups_) {
      std::sort(group.members.begin(), group.members.end());
      group.name = group.members.size() == 1
                       ? survey_.result.devices[group.members.front()].name
                       : fmt::format("{} ({})", group.name, group.members.size());
    }
    std::sort(groups_.begin(), groups_.end(), [](const DeviceGroup& a, const DeviceGroup& b) {
      return a.members.front() < b.members.front();
    });
    return std::move(groups_);
  }

 private:
  double energy(int device) const {
    return survey_.devices[device].taken + survey_.devices[device].given;
  }
  double energy(const DeviceGroup& group) const {
    double sum = 0;
    for (const int device : group.members) sum += energy(device);
    return sum;
  }

  // Keeps as many of the largest families as leave room for a group of the rest for each type.
  // A store moves little energy, but is what a reader looks for, so a few of them all stay.
  void fold_smallest() {
    const auto is_store = [](const DeviceGroup& group) { return group.type == "storage"; };
    const bool keeps_stores = std::ranges::count_if(groups_, is_store) <= few_stores;
    std::multimap<double, DeviceGroup> smallest_first;
    for (DeviceGroup& group : groups_) {
      const double size = energy(group);
      smallest_first.emplace(size, std::move(group));
    }
    groups_.clear();
    std::map<std::string, std::vector<int>> rest;
    std::size_t unfolded = smallest_first.size();
    for (auto& [size, group] : smallest_first) {
      if (unfolded + rest.size() <= most_ || (keeps_stores && is_store(group))) {
        groups_.push_back(std::move(group));
        continue;
      }
      std::vector<int>& members = rest[group.type];
      members.insert(members.end(), group.members.begin(), group.members.end());
      --unfolded;
    }
    std::set<std::string> kept_types;
    for (const DeviceGroup& group : groups_) kept_types.insert(group.type);
    for (auto& [type, members] : rest) {
      groups_.push_back({(kept_types.contains(type) ? "other " : "") + type, type, members});
    }
  }

  void single_out(std::size_t group, int device) {
    std::erase(groups_[group].members, device);
    groups_.push_back({{}, groups_[group].type, {device}});
  }

  void split_small_families() {
    std::stable_sort(groups_.begin(), groups_.end(), [](const auto& a, const auto& b) {
      return a.members.size() < b.members.size();
    });
    std::size_t devices = 0;
    for (const DeviceGroup& group : groups_) devices += group.members.size();
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const std::size_t size = groups_[g].members.size();
      if (devices > most_ && (size > small_family || groups_.size() + size - 1 > most_)) continue;
      while (groups_[g].members.size() > 1) single_out(g, groups_[g].members.back());
    }
  }

  void single_out_notable() {
    double total = 0;
    for (const DeviceGroup& group : groups_) total += energy(group);
    std::multimap<double, std::pair<std::size_t, int>, std::greater<>> largest_first;
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const double mean = energy(groups_[g]) / static_cast<double>(groups_[g].members.size());
      for (const int device : groups_[g].members) {
        if (energy(device) > std::max(notable_share * total, notable_ratio * mean)) {
          largest_first.emplace(energy(device), std::pair(g, device));
        }
      }
    }
    for (const auto& [size, place] : largest_first) {
      std::string& name = groups_[place.first].name;
      if (groups_.size() >= most_ || groups_[place.first].members.size() == 1) continue;
      if (!name.starts_with("other ")) name.insert(0, "other ");
      single_out(place.first, place.second);
    }
  }

  const Survey& survey_;
  std::vector<DeviceGroup> groups_;
  std::size_t most_;
};

}  // namespace

std::vector<DeviceGroup> Survey::group(std::span<const int> members, std::size_t most) const {
  std::vector<DeviceGroup> by_family;
  std::unordered_map<int, std::size_t> positions;
  for (const int device : members) {
    const int family = devices[device].family;
    const auto [position, is_new] = positions.try_emplace(family, by_family.size());
    if (is_new) by_family.push_back({families_[family], result.devices[device].type});
    by_family[position->second].members.push_back(device);
  }
  return Grouping(*this, std::move(by_family), most).settle();
}

}  // namespace netwatt::report
