#include "netwatt/result.hpp"

namespace netwatt {

std::string_view to_string(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal";
    case Status::feasible:
      return "feasible";
    case Status::infeasible:
      return "infeasible";
    case Status::unbounded:
      return "unbounded";
    case Status::failed:
      break;
  }
  return "failed";
}

std::string Units::spell(std::string_view unit) const {
  std::string spelt(unit);
  const auto replace = [&](std::string_view mark, const std::string& word) {
    for (auto at = spelt.find(mark); at != std::string::npos;
         at = spelt.find(mark, at + word.size())) {
      spelt.replace(at, mark.size(), word);
    }
  };
  replace("{power}", power);
  replace("{energy}", power + 'h');
  replace("{money}", currency);
  return spelt;
}

}  // namespace netwatt
