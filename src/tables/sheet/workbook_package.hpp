#pragma once

#include <memory>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "netwatt/error.hpp"

namespace netwatt {

/// The zip archive of XML parts that a workbook is: ECMA-376, part 2, Open Packaging Conventions.
class WorkbookPackage {
 public:
  struct Link {
    std::string id;
    std::string kind;  ///< The last word of its type, such as "styles".
    std::string part;
  };

  /// `bytes` must outlive it.
  WorkbookPackage(std::string_view bytes, Place file);
  WorkbookPackage(const WorkbookPackage&) = delete;
  WorkbookPackage& operator=(const WorkbookPackage&) = delete;
  ~WorkbookPackage() = default;

  const Place& file() const { return file_; }
  bool has(const std::string& part);
  /// The root of a part, which lives until the next call; null if there is no such part.
  pugi::xml_node read(const std::string& part);
  /// The parts that `part` refers to; with an empty name, those of the package itself.
  std::vector<Link> links_of(const std::string& part);
  [[noreturn]] void refuse_damage(const std::string& where) const;

  /// The archive's bytes, as minizip reads them.
  struct Stream {
    std::string_view bytes;
    std::size_t position = 0;
  };

 private:
  Place file_;
  Stream stream_;
  std::unique_ptr<void, int (*)(void*)> zip_;
  std::size_t unpacked_ = 0;
  std::string text_;
  pugi::xml_document document_;
};

}  // namespace netwatt
