#include "io/import/matlab_data.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "base/text.hpp"
#include "io/import/matlab_expression.hpp"
#include "tables/sheet/words.hpp"

namespace netwatt {
namespace {

// What MATPOWER's index functions return, in order. Each number is one above the last unless given.
constexpr auto index_functions = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"idx_bus",
     "PQ PV REF NONE BUS_I=1 BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P "
     "LAM_Q MU_VMAX MU_VMIN"},
    {"idx_gen",
     "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN MU_PMAX=22 MU_PMIN MU_QMAX MU_QMIN "
     "PC1=11 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"},
    {"idx_brch",
     "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS PF=14 QF PT QT MU_SF "
     "MU_ST ANGMIN=12 ANGMAX MU_ANGMIN=20 MU_ANGMAX"},
    {"idx_cost", "PW_LINEAR POLYNOMIAL MODEL=1 STARTUP SHUTDOWN NCOST COST"},
});

std::vector<std::pair<std::string_view, double>> index_constants(std::string_view list) {
  std::vector<std::pair<std::string_view, double>> constants;
  std::int64_t number = 0;
  for (MatlabSource names(list); !names.at_end(); names.skip(' ')) {
    const std::string_view name = names.take_name();
    number = names.skip('=') ? names.take_digits().value : number + 1;
    constants.emplace_back(name, static_cast<double>(number));
  }
  return constants;
}

class CaseScript {
 public:
  CaseScript(std::string_view text, const Place& file)
      : source_(text), evaluator_(source_, variables_, file) {}

  MatlabVariables run() {
    for (bool is_first = true; start_statement(); is_first = false) {
      const std::string_view word = source_.take_name();
      if (word == "function" && is_first) {
        take_heading();
      } else if (word == "if") {
        enter_branch();
      } else if (!open_branches_.empty() && is_one_of(word, {"else", "elseif", "end", "endif"})) {
        if (word.starts_with("else")) skip_block(false);
        open_branches_.pop_back();
      } else if (word == "return") {
        return case_fields();
      } else if (is_one_of(word, {"function", "end", "endfunction"})) {
        break;
      } else {
        run_statement(word);
        source_.skip_space();
        if (!source_.at_end() && !source_.skip_end_of_statement()) evaluator_.refuse_code();
      }
    }
    if (!open_branches_.empty()) refuse_unclosed(open_branches_.back(), "end");
    return case_fields();
  }

 private:
  // False at the end of the file.
  bool start_statement() {
    source_.skip_space();
    while (source_.skip_end_of_statement()) source_.skip_space();
    source_.mark_statement();
    return !source_.at_end();
  }

  void take_heading() {
    source_.skip_space();
    source_.skip('[');
    source_.skip_space();
    structure_ = source_.take_name();
    source_.skip_statement();
    source_.take_line();
  }

  // Goes to the first branch whose condition holds, or past the `end`.
  void enter_branch() {
    open_branches_.push_back(evaluator_.place());
    std::string_view word = "elseif";
    while (word == "elseif") {
      const std::vector<double> truths = evaluator_.take_expression().numbers;
      if (!truths.empty() && std::find(truths.begin(), truths.end(), 0) == truths.end()) return;
      word = skip_block(true);
    }
    if (word != "else") open_branches_.pop_back();
  }

  // Returns the word that ends the block.
  std::string_view skip_block(bool stops_at_else) {
    for (int depth = 0; start_statement();) {
      const std::string_view word = source_.take_name();
      if (depth == 0 && stops_at_else && is_one_of(word, {"else", "elseif"})) return word;
      if (is_one_of(word, {"if", "for", "parfor", "while", "switch", "try"})) ++depth;
      const bool closes = is_one_of(word, {"end", "endif", "endfor", "endwhile", "endswitch"});
      if (closes && depth-- == 0) return word;
      if (!closes && !is_one_of(word, {"else", "try", "otherwise"})) source_.skip_statement();
    }
    refuse_unclosed(open_branches_.back(), "end");
  }

  void run_statement(std::string_view name) {
    if (name == "define_constants") return define_constants();
    if (name.empty() && source_.skip('[')) return take_index_names();
    source_.skip_space();
    if (const auto known = variables_.find(name); known != variables_.end() && source_.skip('(')) {
      const MatlabEvaluator::Selection selection = evaluator_.take_selection(known->second);
      take_equals_sign();
      return evaluator_.assign(known->second, selection, evaluator_.take_expression());
    }
    if (name.empty()) evaluator_.refuse_code();
    const Place place = evaluator_.place();
    take_equals_sign();
    MatlabVariable value = source_.skip('{') ? skip_cell_array() : evaluator_.take_expression();
    value.place = place;
    // A structure that is replaced loses its fields.
    const std::string whole(name);
    variables_.erase(variables_.lower_bound(whole + '.'), variables_.lower_bound(whole + '/'));
    variables_[whole] = std::move(value);
  }

  void take_equals_sign() {
    source_.skip_space();
    if (!source_.skip('=')) evaluator_.refuse_code();
    source_.skip_space();
  }

  void define_constants() {
    for (const auto& function : index_functions) {
      for (const auto& [name, number] : index_constants(function.second)) {
        variables_[std::string(name)] = evaluator_.scalar(number);
      }
    }
  }

  // [PQ, PV, REF] = idx_bus
  void take_index_names() {
    std::vector<std::string_view> names;
    for (source_.skip_space(); !source_.skip(']'); source_.skip_space()) {
      if (source_.skip(',')) continue;
      names.push_back(source_.skip('~') ? "~" : source_.take_name());
      if (names.back().empty()) evaluator_.refuse_code();
    }
    take_equals_sign();
    const std::string_view called = source_.take_name();
    source_.skip("()");
    for (const auto& [function, list] : index_functions) {
      const auto constants = index_constants(list);
      if (function != called || names.size() > constants.size()) continue;
      for (std::size_t i = 0; i < names.size(); ++i) {
        variables_[std::string(names[i])] = evaluator_.scalar(constants[i].second);
      }
      return;
    }
    evaluator_.refuse_code();
  }

  MatlabVariable skip_cell_array() {
    const Place place = evaluator_.place();
    for (source_.skip_space(); !source_.skip('}'); source_.skip_space()) {
      if (source_.at_end()) refuse_unclosed(place, "}");
      if (!source_.skip_string() && !source_.skip_line_end()) source_.take(1);
    }
    return {.is_text = true};
  }

  [[noreturn]] static void refuse_unclosed(const Place& place, std::string_view closer) {
    throw InputError(place, "the file ends before this has its " + quote(closer),
                     "Check that the file is complete.");
  }

  // The case is the structure that the function returns, or `mpc`, or any other that has buses.
  std::string prefix_of_fields() const {
    for (const std::string& prefix : {structure_ + '.', std::string("mpc.")}) {
      if (variables_.contains(prefix + "bus")) return prefix;
    }
    for (const auto& [name, variable] : variables_) {
      if (name.ends_with(".bus")) return name.substr(0, name.size() - 3);
    }
    return "";
  }

  // In version 1 the matrices are plain variables, and so mix with those that only serve
  // arithmetic.
  MatlabVariables case_fields() {
    const std::string prefix = prefix_of_fields();
    MatlabVariables fields;
    for (auto& [name, variable] : variables_) {
      const bool is_field =
          prefix.empty()
              ? is_one_of(name, {"version", "baseMVA", "bus", "gen", "branch", "gencost", "dcline"})
              : name.starts_with(prefix);
      if (is_field) fields[name.substr(prefix.size())] = std::move(variable);
    }
    return fields;
  }

  MatlabSource source_;
  MatlabVariables variables_;
  MatlabEvaluator evaluator_;
  std::string structure_;
  std::vector<Place> open_branches_;  // Each `if` within which the script stands.
};

}  // namespace

MatlabVariables parse_matlab_data(std::string_view text, const Place& file) {
  return CaseScript(text, file).run();
}

}  // namespace netwatt
