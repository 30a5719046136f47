#pragma once

#include <pugixml.hpp>
#include <string_view>

namespace netwatt {

/// Without its namespace's prefix, in which writers differ.
inline std::string_view local_name(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

inline pugi::xml_node child_named(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return local_name(node.name()) == name; });
}

}  // namespace netwatt
