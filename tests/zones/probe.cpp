// Each line of input holds a zone's name and numbers of seconds. For each number, the answering
// line has what the clock shows at that moment, and the moment at which the clock shows that
// reading.

#include <iostream>
#include <sstream>
#include <string>

#include "netwatt/time.hpp"

int main() {
  std::ios::sync_with_stdio(false);
  for (std::string line; std::getline(std::cin, line); std::cout << '\n') {
    std::istringstream words(line);
    std::string name;
    words >> name;
    const auto zone = netwatt::Zone::named(name);
    for (netwatt::Seconds time = 0; zone && words >> time;) {
      std::cout << zone->clock(time) << ' ' << zone->moment(time) << ' ';
    }
  }
}
