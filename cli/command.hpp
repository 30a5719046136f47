#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace netwatt::cli {

enum ExitStatus { usable = 0, gave_up = 1, bad_input = 2, no_solution = 3 };

struct Option {
  enum class Use { optional, required, repeated };

  const char* name;   ///< "--out"; or without dashes, a positional argument such as "MODEL".
  const char* value;  ///< What the help calls its value; null for a switch.
  const char* help;
  Use use = Use::optional;
};

/// What the user typed for a command's options, by their names.
class Arguments {
 public:
  bool has(const std::string& name) const { return !all(name).empty(); }
  const std::vector<std::string>& all(const std::string& name) const;
  std::string text(const std::string& name, const std::string& fallback = {}) const;
  /// A value that is no number from `least` to `most` is an `InputError`.
  std::optional<double> number(const std::string& name, double least, double most) const;
  std::optional<int> integer(const std::string& name, int least, int most) const;
  /// The position of the word given; 0 if there is none.
  int choice(const std::string& name, const std::vector<std::string>& words) const;

  std::map<std::string, std::vector<std::string>> values;
};

struct Command {
  const char* name;
  const char* summary;
  const char* example;
  std::vector<Option> options;
  int (*run)(const Arguments& arguments);
};

/// Runs the command that the arguments name, or prints help. Returns the exit status.
int run_command_line(const std::vector<Command>& commands, const char* version, int argc,
                     char** argv);

}  // namespace netwatt::cli
