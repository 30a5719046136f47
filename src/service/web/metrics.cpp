#include "service/web/metrics.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace netwatt::service {
namespace {

class MetricsText {
 public:
  void begin(const char* name, const char* help) {
    name_ = name;
    text += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name, help,
                        name_.ends_with("_total") ? "counter" : "gauge");
  }
  void single(const char* name, const char* help, double value) {
    begin(name, help);
    text += fmt::format("{} {}\n", name, value);
  }
  void sample(const char* label, std::string_view whose, double value) {
    std::string escaped;
    for (const char c : whose) {
      if (c == '\\' || c == '"' || c == '\n') escaped += '\\';
      escaped += c == '\n' ? 'n' : c;
    }
    text += fmt::format("{}{{{}=\"{}\"}} {}\n", name_, label, escaped, value);
  }

  std::string text;

 private:
  std::string_view name_;
};

double resident_bytes() {
  double pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  return pages * static_cast<double>(sysconf(_SC_PAGESIZE));
}

}  // namespace

std::string to_metrics(const Status& status) {
  MetricsText out;
  out.single("netwatt_running", "1 while there are set-points to follow, else 0.",
             status.is_running() ? 1 : 0);
  out.begin("netwatt_alarms", "Alarms that stand, by kind.");
  for (const char* kind : alarm_kinds) {
    out.sample("kind", kind,
               static_cast<double>(std::ranges::count(status.alarms, kind, &Alarm::kind)));
  }
  out.begin("netwatt_set_point_watts", "The power into each device. There is none in safe mode.");
  const double watts = status.site->own_unit(Unit::Kind::power).size;
  for (const SetPoint& point : status.set_points) {
    if (status.is_running()) out.sample("device", point.device, *point.power * watts);
  }
  out.begin("netwatt_source_age_seconds", "The time since each source's last reading.");
  for (const SourceStatus& source : status.sources) {
    if (source.age) out.sample("source", source.name, static_cast<double>(*source.age));
  }
  out.begin("netwatt_source_stale", "1 for a source that has had no value for too long.");
  for (const SourceStatus& source : status.sources)
    out.sample("source", source.name, source.is_stale ? 1 : 0);
  if (const Value& cost = status.so_far["cost"]; cost.is_number()) {
    out.single("netwatt_cost", "The cost so far, in the model's money.", cost.number());
  }
  if (const Value& saving = status.so_far["saving"]; saving.is_number()) {
    out.single("netwatt_saving", "The saving so far against the self-consumption rule.",
               saving.number());
  }
  out.single("netwatt_plans_total", "Plans that were made.", static_cast<double>(status.plans));
  out.single("netwatt_failed_plans_total", "Tries that gave no plan.",
             static_cast<double>(status.failed_plans));
  out.single("netwatt_plan_seconds", "How long the last plan took.", status.plan_seconds);
  out.single("netwatt_entity_writes_total", "Writes to entities of Home Assistant.",
             static_cast<double>(status.writes));
  out.single("process_resident_memory_bytes", "Resident memory.", resident_bytes());
  return out.text;
}

}  // namespace netwatt::service
