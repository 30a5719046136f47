// The input is a workbook's XML parts, with form feeds between them.

#include <minizip/zip.h>

#include "fuzzing.hpp"

void netwatt::fuzzing::try_workbook(std::string_view input) {
  const std::filesystem::path path = folder() / "book.xlsx";
  zipFile zip = zipOpen(path.c_str(), APPEND_STATUS_CREATE);
  for (const char* name : {"xl/a.xml", "xl/styles.xml", "xl/sharedStrings.xml", "xl/workbook.xml",
                           "xl/_rels/workbook.xml.rels", "_rels/.rels"}) {
    const std::string_view part = take_part(input);
    zipOpenNewFileInZip(zip, name, nullptr, nullptr, 0, nullptr, 0, nullptr, 0, 0);
    zipWriteInFileInZip(zip, part.data(), static_cast<unsigned>(part.size()));
    zipCloseFileInZip(zip);
  }
  zipClose(zip, nullptr);
  read_every_column(read_file(path, {}));
}
