#include "netwatt/error.hpp"

#include <utility>

namespace netwatt {
namespace {

std::string compose_message(const Place& place, std::string_view problem, std::string_view remedy) {
  std::string message = place.text();
  if (!message.empty()) message += ": ";
  message += problem;
  if (!remedy.empty()) {
    if (!message.ends_with('.')) message += '.';
    message += ' ';
    message += remedy;
  }
  return message;
}

}  // namespace

Place Place::in(std::string file, int line) {
  return {std::make_shared<const std::string>(std::move(file)), line};
}

std::string Place::text() const {
  if (!file) return {};
  return line > 0 ? *file + ':' + std::to_string(line) : *file;
}

InputError::InputError(const Place& place, std::string_view problem, std::string_view remedy)
    : std::runtime_error(compose_message(place, problem, remedy)) {}

}  // namespace netwatt
