#include "base/encoding.hpp"
#include "tables/loaded.hpp"

namespace netwatt {
namespace {

const std::string tidy = "time,x,y\n2026-06-13 00:00,1.5,7\n2026-06-13 01:00,-1234.25,8\n";

void expect_as_tidy(const std::string& content, const Value& options = no_options) {
  SCOPED_TRACE(content);
  const Loaded table(content, options);
  EXPECT_THAT(table.values, ElementsAre(1.5, -1234.25));
  EXPECT_EQ(table.start(1), "2026-06-13T01:00:00");
  EXPECT_THAT(table.warnings, IsEmpty());
}

TEST(FileForms, Encodings) {
  for (const char* encoding : {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"}) {
    expect_as_tidy(*convert_encoding("\uFEFF" + tidy, "UTF-8", encoding));
  }
  expect_as_tidy(*convert_encoding(tidy, "UTF-8", "UTF-16LE"));
  EXPECT_THAT(Loaded("Troms\xF8\n4\n", no_options, {}, "TROMSØ").values, ElementsAre(4));
  const std::string cyrillic = *convert_encoding("Цена\n4\n", "UTF-8", "CP1251");
  EXPECT_THAT(Loaded(cyrillic, {{"encoding", "Windows-1251"}}, {}, "цена").values, ElementsAre(4));
  EXPECT_THAT(loading(cyrillic, no_options, {}, "Цена"), IsRefusedWith("option encoding"));
}

TEST(FileForms, SeparatorsQuotesAndNumbers) {
  for (const char* content : {
           "time;x\r2026-06-13 00:00;1,5\r2026-06-13 01:00;-1.234,25",
           "time\tx\n2026-06-13 00:00\t1,5\n2026-06-13 01:00\t−1\u202F234,25\n",
           "time | x\n2026-06-13 00:00 | 1.5\n2026-06-13 01:00 | 1'234.25-\n",
           "time, x\n2026-06-13 00:00, \"1.5\"\n2026-06-13 01:00, \"(1,234.25)\"\n",
           "time,x\n2026-06-13 00:00,\"1,5\"\n2026-06-13 01:00,\"-1234,25\"\n",
           "time,x\n2026-06-13 00:00,$1.50\n2026-06-13 01:00,\"-$1,234.25\"\n",
           "time,x\n2026-06-13 00:00,1.5 kW\n2026-06-13 01:00,-1.23425E3 kW\n",
           "sep=;\ntime;x\n2026-06-13 00:00;+1.5\n2026-06-13 01:00;=\"-1234.25\"\n",
           "time   x\n2026-06-13T00:00  1.5\n2026-06-13T01:00 -1234.25 \n",
           "\"time,\"\"x\"\"\"\n\"2026-06-13 00:00,\"\"1.5\"\"\"\n\"2026-06-13 "
           "01:00,\"\"-1234.25\"\"\"\n",
           "time,note,x\n2026-06-13 00:00,\"a;\nb\",1.5\n2026-06-13 01:00,5\" pipe;,-1234.25\n",
       }) {
    expect_as_tidy(content);
  }
  EXPECT_THAT(Loaded("x\n1,5\n2\n2,25\n").values, ElementsAre(1.5, 2, 2.25));
  EXPECT_THAT(Loaded("x\n50%\n12.5 %\n").values, ElementsAre(0.5, 0.125));
}

TEST(FileForms, TitlesFootersAndBlankRows) {
  for (const char* title : {"Meter report\n\n", "# a, b, c\n", "Site,12,\nFrom,2026-06-13,\n,,\n",
                            "month,year\n1,2018\n2,2007\n3,2009\n", "\"An open quote\n"}) {
    expect_as_tidy(title + tidy);
  }
  for (const char* footer :
       {"\n\n \n", "Total,-1232.75,15\n", "\nx: power (kW)\n(c) 2026, Acme\n"}) {
    expect_as_tidy(tidy + footer);
  }
  expect_as_tidy("time,x\n,kW\n2026-06-13 00:00,1.5\n,\n\ntime,x\n2026-06-13 01:00,-1234.25\n");
  EXPECT_THAT(Loaded("Report\nw,x\n\n1,2\n,\n3,4\nTotal,6\nSource: us\n").values,
              ElementsAre(2, 4));
  EXPECT_THAT(Loaded("# w,x\n1,2\n3,4\n").values, ElementsAre(2, 4));
}

TEST(FileForms, Names) {
  expect_as_tidy("2026-06-13 00:00,1.5\n2026-06-13 01:00,-1234.25\n", {{"columns", {{"x", 2}}}});
  expect_as_tidy(",X [kW] \n2026-06-13 00:00,1.5\n2026-06-13 01:00,-1234.25\n");
  EXPECT_THAT(Loaded("Wind MW,b\n1,2\n", no_options, {}, "wind_mw").values, ElementsAre(1));
  EXPECT_THAT(Loaded("time,7,1\n2026-06-13,2,3\n", no_options, {}, "1").values, ElementsAre(3));
  EXPECT_THAT(Loaded(",0,1\n0,2,3\n1,4,5\n", no_options, {}, "1").values, ElementsAre(3, 5));
  EXPECT_THAT(loading("x,x\n1,2\n"), IsRefusedWith("column 1 and column 2", "columns:"));
  EXPECT_THAT(loading("load,pv\n1,2\n", no_options, {}, "laod"), IsRefusedWith("'load'"));
  EXPECT_THAT(loading("1,2\n3,4\n"), IsRefusedWith("no header"));
  EXPECT_THAT(loading(tidy, {{"colums", 1}}), IsRefusedWith("'columns'"));
}

TEST(FileForms, AmbiguousNumbersNeedEvidenceOrTheOption) {
  const std::string doubtful = "w,x\n1,\"1,234\"\n2,5\n";
  EXPECT_THAT(loading(doubtful), IsRefusedWith("t.csv:2", "1234 or 1.234", "decimal"));
  EXPECT_THAT(Loaded(doubtful, {{"decimal", ","}}).values, ElementsAre(1.234, 5));
  EXPECT_THAT(Loaded(doubtful + "0.5,6\n").values, ElementsAre(1234, 5, 6));
  EXPECT_THAT(loading("w;x\n1;1.234\n"), IsRefusedWith("decimal"));
  EXPECT_THAT(Loaded("w;x\n0,5;1.234\n").values, ElementsAre(1234));
  EXPECT_THAT(Loaded("w\tx\n1\t1.234\n").values, ElementsAre(1.234));
  EXPECT_THAT(loading("w;x\n1;1.5\n", {{"decimal", ","}}), IsRefusedWith("does not fit"));
}

TEST(FileForms, FaultsCountOnlyWhereTheyAreUsed) {
  EXPECT_THAT(Loaded("w,x\n1,2\noops,4\n5,6\n").values, ElementsAre(2, 4, 6));
  EXPECT_THAT(Loaded("w,x\n1,2\n3,oops\n", no_options, {{"periods", 1}}).values, ElementsAre(2));
  EXPECT_THAT(loading("w,x\n1,2\n3,oops\n5,6\n"),
              IsRefusedWith("t.csv:3", "'oops'", "not a number"));
  EXPECT_THAT(loading("w,x\n1,ca. 2\n3,4\n5,6\n"), IsRefusedWith("t.csv:2", "'ca. 2'"));
  EXPECT_THAT(loading("w,x\n1,2\n3,4,5\n5,6\n"), IsRefusedWith("t.csv:3", "3 cells"));
  EXPECT_THAT(loading("x\n900 W\n1.2 kW\n"), IsRefusedWith("t.csv:3", "one unit"));
  EXPECT_THAT(loading("x\n1\n1e999\n2\n"), IsRefusedWith("t.csv:3", "not a number"));
  EXPECT_THAT(loading("x\n1\n\n2\n"), IsRefusedWith("t.csv:3", "fill"));
  EXPECT_THAT(loading(""), IsRefusedWith("no rows"));
}

TEST(FileForms, DescribesHowItWasRead) {
  const Value read = Loaded("Title\nDatum;x\n13.06.2026;1,5\n14.06.2026;2\n").description;
  EXPECT_EQ(read["separator"].text(), "semicolon");
  EXPECT_EQ(read["decimal"].text(), "comma");
  EXPECT_EQ(read["header_line"].number(), 2);
  EXPECT_EQ(read["step"].text(), "1d");
  EXPECT_EQ(read["end"].text(), "2026-06-15T00:00:00");
}

TEST(Records, KeepSpellingAndFollowTheFilesNumbers) {
  const ScratchFolder folder;
  const Records homes = read_records(
      folder.write("h.csv",
                   "Homes;;\n Name ;size;price;\n007;1,5;market.spot;\n\nb;;2;\nMade by us\n"),
      {});
  ASSERT_EQ(homes.rows(), 2);
  EXPECT_EQ(homes.column("name", {}), 0);
  EXPECT_EQ(homes.cell(0, 0).text(), "007");
  EXPECT_EQ(homes.cell(0, 1).number(), 1.5);
  EXPECT_EQ(homes.cell(0, 2).text(), "market.spot");
  EXPECT_TRUE(homes.cell(1, 1).is_null());
  EXPECT_EQ(homes.cell(1, 2).place().line, 5);
}

TEST(Records, TakeARowOfUnitsAndASpreadsheetsFormats) {
  const ScratchFolder folder;
  const Records homes = read_records(
      folder.write("h.csv", "name,share,price,size\n,-,USD,kWh\na,90%,$0.25,900 Wh\n"), {});
  ASSERT_EQ(homes.rows(), 1);
  EXPECT_EQ(homes.cell(0, 1).number(), 0.9);
  EXPECT_EQ(homes.cell(0, 2).number(), 0.25);
  EXPECT_TRUE(homes.cell(0, 3).is_text());
}

}  // namespace
}  // namespace netwatt
