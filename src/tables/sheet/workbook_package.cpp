#include "tables/sheet/workbook_package.hpp"

#include <fmt/format.h>
#include <minizip/unzip.h>

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "base/limits.hpp"
#include "base/text.hpp"

namespace netwatt {
namespace {

unzFile open_in_memory(WorkbookPackage::Stream& source) {
  using Stream = WorkbookPackage::Stream;
  zlib_filefunc64_def functions{};
  functions.opaque = &source;
  functions.zopen64_file = [](void* opaque, const void*, int) { return opaque; };
  functions.zread_file = [](void*, void* opened, void* buffer, uLong size) -> uLong {
    auto& stream = *static_cast<Stream*>(opened);
    const std::size_t count = stream.bytes.copy(static_cast<char*>(buffer), size, stream.position);
    stream.position += count;
    return count;
  };
  functions.ztell64_file = [](void*, void* opened) -> ZPOS64_T {
    return static_cast<Stream*>(opened)->position;
  };
  functions.zseek64_file = [](void*, void* opened, ZPOS64_T offset, int origin) -> long {
    auto& stream = *static_cast<Stream*>(opened);
    const std::size_t from = origin == ZLIB_FILEFUNC_SEEK_SET   ? 0
                             : origin == ZLIB_FILEFUNC_SEEK_CUR ? stream.position
                                                                : stream.bytes.size();
    if (offset > stream.bytes.size() - from) return -1;
    stream.position = from + offset;
    return 0;
  };
  functions.zclose_file = [](void*, void*) { return 0; };
  functions.zerror_file = [](void*, void*) { return 0; };
  return unzOpen2_64("", &functions);
}

std::string without_percent_codes(std::string_view address) {
  std::string plain;
  for (std::size_t at = 0; at < address.size(); ++at) {
    unsigned char code = 0;
    const char* digits = address.data() + at + 1;
    const bool is_code = address[at] == '%' && at + 2 < address.size() &&
                         std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    plain += is_code ? static_cast<char>(code) : address[at];
    if (is_code) at += 2;
  }
  return plain;
}

}  // namespace

WorkbookPackage::WorkbookPackage(std::string_view bytes, Place file)
    : file_(std::move(file)), stream_{bytes}, zip_(open_in_memory(stream_), unzClose) {
  if (!zip_) refuse_damage("its index");
}

// Writers differ in letter case, in their slashes, and in whether they encode a blank as %20.
bool WorkbookPackage::has(const std::string& part) {
  constexpr int ignore_case = 2;
  std::string with_backslashes = part;
  std::ranges::replace(with_backslashes, '/', '\\');
  for (const std::string& name :
       {part, without_percent_codes(part), with_backslashes, '/' + part}) {
    if (unzLocateFile(zip_.get(), name.c_str(), ignore_case) == UNZ_OK) return true;
  }
  return false;
}

pugi::xml_node WorkbookPackage::read(const std::string& part) {
  if (!has(part)) return {};
  unz_file_info64 info{};
  unzGetCurrentFileInfo64(zip_.get(), &info, nullptr, 0, nullptr, 0, nullptr, 0);
  if (info.uncompressed_size > limits::workbook_bytes - unpacked_) {
    throw InputError(file_,
                     fmt::format("the workbook unpacks to more than the limit of {} MiB",
                                 limits::workbook_bytes / limits::mebibyte),
                     "Save the sheet as CSV.");
  }
  unpacked_ += info.uncompressed_size;
  text_.assign(info.uncompressed_size, '\0');
  const auto size = static_cast<int>(text_.size());
  if (unzOpenCurrentFile(zip_.get()) != UNZ_OK ||
      unzReadCurrentFile(zip_.get(), text_.data(), size) != size ||
      unzCloseCurrentFile(zip_.get()) != UNZ_OK ||
      !document_.load_buffer_inplace(
          text_.data(), text_.size(),
          pugi::parse_default | pugi::parse_ws_pcdata_single | pugi::parse_embed_pcdata)) {
    refuse_damage(quote(part));
  }
  return document_.document_element();
}

std::vector<WorkbookPackage::Link> WorkbookPackage::links_of(const std::string& part) {
  const std::string folder = part.substr(0, part.rfind('/') + 1);
  std::vector<Link> links;
  for (const pugi::xml_node link : read(folder + "_rels/" + part.substr(folder.size()) + ".rels")) {
    std::string target = link.attribute("Target").value();
    std::ranges::replace(target, '\\', '/');
    const std::string type = link.attribute("Type").value();
    links.push_back({link.attribute("Id").value(), type.substr(type.rfind('/') + 1),
                     (std::filesystem::path('/' + folder) / target)
                         .lexically_normal()
                         .relative_path()
                         .generic_string()});
  }
  return links;
}

void WorkbookPackage::refuse_damage(const std::string& where) const {
  throw InputError(file_, "the workbook is damaged in " + where, "Save or download it again.");
}

}  // namespace netwatt
