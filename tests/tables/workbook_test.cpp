#include <fmt/format.h>
#include <minizip/zip.h>

#include <map>

#include "base/files.hpp"
#include "tables/loaded.hpp"
#include "tables/sheet/sheet.hpp"

namespace netwatt {
namespace {

std::string zipped(const std::map<std::string, std::string>& parts) {
  const ScratchFolder folder;
  const std::filesystem::path path = folder.path() / "book";
  zipFile zip = zipOpen(path.c_str(), APPEND_STATUS_CREATE);
  for (const auto& [name, xml] : parts) {
    zipOpenNewFileInZip(zip, name.c_str(), nullptr, nullptr, 0, nullptr, 0, nullptr, 0, 0);
    zipWriteInFileInZip(zip, xml.data(), static_cast<unsigned>(xml.size()));
    zipCloseFileInZip(zip);
  }
  zipClose(zip, nullptr);
  return read_file(path, {});
}

std::string sheet_of(const std::string& rows) {
  return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>";
}

// Style 1 shows a date and time, and style 2 has the format `code`.
std::string styles_with(const std::string& code) {
  return R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0&quot; days&quot;"/>
      <numFmt numFmtId="165" formatCode=")" +
         code + R"("/></numFmts>
      <cellXfs><xf numFmtId="164"/><xf numFmtId="22"/><xf numFmtId="165"/></cellXfs></styleSheet>)";
}

std::string workbook(const std::string& properties, const std::string& first_sheet,
                     const std::string& second_sheet, const std::string& code = "0") {
  return zipped(
      {{"xl/workbook.xml", "<workbook>" + properties + R"(<sheets><sheet name="Notes" r:id="a"/>
      <sheet name="Data" r:id="b"/></sheets></workbook>)"},
       {"xl/_rels/workbook.xml.rels", R"(<Relationships><Relationship Id="a" Target="a.xml"/>
      <Relationship Id="b" Target="/xl/b.xml"/></Relationships>)"},
       {"xl/sharedStrings.xml", "<sst><si><r><t>ti</t></r><r><t>me</t></r></si></sst>"},
       {"xl/styles.xml", styles_with(code)},
       {"xl/a.xml", sheet_of(first_sheet)},
       {"xl/b.xml", sheet_of(second_sheet)}});
}

std::string row_of(const std::string& cells) { return "<row>" + cells + "</row>"; }
std::string text_cell(const std::string& text) {
  return R"(<c t="inlineStr"><is><t>)" + text + "</t></is></c>";
}
std::string number_cell(double number, int style = 0) {
  return fmt::format(R"(<c s="{}"><v>{}</v></c>)", style, number);
}
std::string formula_cell(const std::string& result, int style = 0) {
  return fmt::format(R"(<c s="{}"><f>A1</f>{}</c>)", style, result);
}

TEST(Workbook, BytesThatAreNoTextAreNoNumber) {
  const std::string cell = R"(<row><c t="str"><v>)" + std::string(70, '\xE9') + "</v></c></row>";
  EXPECT_THAT(loading(workbook("", "", cell + cell)), IsRefusedWith("no rows"));
}

TEST(Workbook, ReadsTheSheetWithTheTable) {
  const std::string notes = R"(<row><c t="inlineStr"><is><t>Read me</t></is></c></row>)";
  // Day 46186 is 13 June 2026.
  const std::string data = R"(
      <row r="2"><c r="A2" t="s"><v>0</v></c><c r="C2" t="inlineStr"><is><t>x</t></is></c></row>
      <row r="3"><c r="A3" s="1"><v>46186</v></c><c r="C3"><f>3/2</f><v>1.5</v></c></row>
      <row r="4"><c r="A4" s="1"><v>46186.041666666664</v></c><c r="C4"><v>-1234.25</v></c></row>)";
  EXPECT_THAT(Loaded(workbook("", notes, data)).values, ElementsAre(1.5, -1234.25));
  EXPECT_EQ(Loaded(workbook("", notes, data)).start(1), "2026-06-13T01:00:00");
  EXPECT_EQ(Loaded(workbook(R"(<workbookPr date1904="1"/>)", notes, data)).start(),
            "2030-06-14T00:00:00");
  EXPECT_THAT(loading(workbook("", data, data)), IsRefusedWith("'Notes' and 'Data'", "sheet:"));
  EXPECT_THAT(Loaded(workbook("", data, data), {{"sheet", "data"}}).values,
              ElementsAre(1.5, -1234.25));
  EXPECT_THAT(loading(workbook("", notes, data), {{"sheet", "Date"}}), IsRefusedWith("'Data'"));
  EXPECT_THAT(loading(workbook("", notes, data).substr(0, 300)), IsRefusedWith("damaged"));
  EXPECT_THAT(loading("x\n1\n", {{"sheet", "Data"}}), IsRefusedWith("no workbook"));
}

TEST(Workbook, FormulasWithoutResultsAreRefusedWhereTheyAreUsed) {
  const std::string awaits = R"(<calcPr fullCalcOnLoad="1"/>)";
  const auto book = [](const std::string& properties, const std::string& first,
                       const std::string& second) {
    return workbook(properties, "",
                    row_of(text_cell("w") + text_cell("x")) + row_of(number_cell(1) + first) +
                        row_of(number_cell(2) + second));
  };
  const std::string zero = formula_cell("<v>0</v>");
  for (const std::string& unknown : {formula_cell(""), formula_cell("<v/>"), zero}) {
    const std::string file = book(awaits, number_cell(5), unknown);
    EXPECT_THAT(loading(file, {{"fill", 0}}), IsRefusedWith("t.csv:3", "cell B3", "formula"));
    EXPECT_THAT(loading(file, {{"where", {{"x", 5}}}}, {}, "w"), IsRefusedWith("cell B3"));
    EXPECT_THAT(Loaded(file, no_options, {}, "w").values, ElementsAre(1, 2));
  }
  EXPECT_THAT(Loaded(book("", zero, zero)).values, ElementsAre(0, 0));
  EXPECT_THAT(Loaded(book(awaits, zero, formula_cell("<v>3</v>"))).values, ElementsAre(0, 3));
  const std::string empty_text = R"(<c t="str"><f>""</f><v></v></c>)";
  EXPECT_THAT(Loaded(book("", number_cell(5), empty_text), {{"fill", 7}}).values,
              ElementsAre(5, 7));

  const std::string array = R"(<c><f t="array" ref="B2:C3">A1</f><v>0</v></c>)";
  const std::string filled = workbook(awaits, "",
                                      row_of(text_cell("v") + text_cell("w") + text_cell("x")) +
                                          row_of(number_cell(1) + array + number_cell(0)) +
                                          row_of(number_cell(2) + number_cell(0) + number_cell(0)));
  EXPECT_THAT(loading(filled), IsRefusedWith("cell C2", "formula"));
  const ScratchFolder folder;
  EXPECT_THAT([&] { read_records(folder.write("h.xlsx", book(awaits, zero, zero)), {}); },
              IsRefusedWith("cell B2", "formula"));
}

TEST(Workbook, TimesFromFormulasWithoutResultsAreRefused) {
  const std::string rows = row_of(text_cell("when") + text_cell("x")) +
                           row_of(number_cell(46186, 1) + number_cell(1)) +
                           row_of(formula_cell("<v/>", 1) + number_cell(2));
  EXPECT_THAT(loading(workbook("", "", rows)), IsRefusedWith("cell A3", "formula"));
}

// Day 46023 is 1 January 2026.
TEST(Workbook, AFormatTellsDatesFromNumbers) {
  const std::string rows = row_of(text_cell("w") + text_cell("x")) +
                           row_of(number_cell(46023, 2) + number_cell(1)) +
                           row_of(number_cell(46054, 2) + number_cell(2));
  for (const char* code :
       {"mmm", "MMMM", "mm", "[$-407]mmmmm;@", "d.m.", "yyyy-mm-dd hh:mm:ss.000"}) {
    const Loaded table(workbook("", "", rows, code));
    EXPECT_EQ(table.start(1), "2026-02-01T00:00:00") << code;
  }
  for (const char* code : {"0.0 kWh", "#,##0 MW", "General\\ \\m", "[Red]0.00", "0 days", "@"}) {
    EXPECT_THAT(Loaded(workbook("", "", rows, code), no_options, {}, "w").values,
                ElementsAre(46023, 46054))
        << code;
  }
}

// Counted from 1904, day 44724 is 13 June 2026.
TEST(Workbook, BareSerialsCountFromTheWorkbooksOwnOrigin) {
  const std::string rows = row_of(text_cell("date") + text_cell("x")) +
                           row_of(number_cell(44724) + number_cell(1)) +
                           row_of(number_cell(44725) + number_cell(2));
  EXPECT_EQ(Loaded(workbook(R"(<workbookPr date1904="true"/>)", "", rows)).start(),
            "2026-06-13T00:00:00");
}

TEST(Workbook, EscapesStandForCharacters) {
  const std::string rows =
      row_of(text_cell("Grid_x000D_\nload") + text_cell("a_x005F_x0041_") +
             text_cell("_xD83D__xDD0B_") + text_cell("b_x00")) +
      row_of(number_cell(1) + number_cell(2) + number_cell(3) + text_cell("4_x000D_"));
  const auto sheet =
      Sheet::parse(workbook("", "", rows), Place::in("memory"), {}, find_series_layout, {});
  EXPECT_THAT(sheet->names().headers(),
              ElementsAre("Grid\nload", "a_x0041_", "\U0001F50B", "b_x00"));
  EXPECT_EQ(sheet->number(1, 3), 4);
}

TEST(Workbook, PartsAreFoundByTheirLinks) {
  const Loaded table(zipped(
      {{"_rels/.rels", R"(<R><R Type="http://x/officeDocument" Target="/book/main.xml"/></R>)"},
       {"book/main.xml",
        R"(<x:workbook><x:sheets><x:sheet name="A" r:id="a"/></x:sheets></x:workbook>)"},
       {"book/_rels/main.xml.rels", R"(<R><R Id="a" Target="../my%20sheet.xml"/>
          <R Type="http://x/sharedStrings" Target="./words.xml"/><R Type="http://x/styles" Target="more\looks.xml"/></R>)"},
       {"book/words.xml", "<sst><si><t>x</t></si></sst>"},
       {"book\\more\\looks.xml", styles_with("0")},
       {"my sheet.xml", sheet_of(row_of(text_cell("w") + R"(<c t="s"><v>0</v></c>)") +
                                 row_of(number_cell(46186, 1) + number_cell(4)))}}));
  EXPECT_THAT(table.values, ElementsAre(4));
  EXPECT_EQ(table.start(), "2026-06-13T00:00:00");
}

TEST(Workbook, OtherArchivesAreNamed) {
  EXPECT_THAT(loading(zipped({{"content.xml", "<a/>"}})), IsRefusedWith("OpenDocument", ".xlsx"));
  EXPECT_THAT(
      loading(zipped(
          {{"_rels/.rels", R"(<R><R Type="x/officeDocument" Target="xl/workbook.bin"/></R>)"}})),
      IsRefusedWith(".xlsb"));
  EXPECT_THAT(loading(zipped({{"prices.csv", "x\n1\n"}})), IsRefusedWith("zip archive", "Unpack"));
}

}  // namespace
}  // namespace netwatt
