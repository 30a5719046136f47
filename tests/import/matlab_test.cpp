#include <cmath>

#include "io/import/matlab_data.hpp"
#include "support/scratch_folder.hpp"

namespace netwatt {
namespace {

using Numbers = std::vector<double>;

// What the script leaves in x, row by row.
Numbers outcome(const std::string& script) {
  const std::string text = "m = [1 2 3; 4 5 6];\n" + script + "\nmpc.bus = x;";
  return parse_matlab_data(text, Place::in("c.m")).at("bus").numbers;
}

TEST(Matlab, OperatorsBindAsInMatlab) {
  EXPECT_EQ(outcome("x = [-2^2, 2^-1, 2^3^2, 8/2/2, 8-2-2, 1+2*3, (1+2)*3];"),
            (Numbers{-4, 0.5, 64, 2, 4, 7, 9}));
  EXPECT_EQ(outcome("x = [1:1+2, 1 < 2 & 3 < 2 | ~0, 6./[2 3], 1e1-1, 1.e-1, .5];"),
            (Numbers{1, 2, 3, 1, 3, 2, 9, 0.1, 0.5}));
}

TEST(Matlab, BlanksSeparateTheElementsOfAMatrix) {
  EXPECT_EQ(outcome("x = [5 -2, 5 - 2, 5-2, 5 +2 50/4 -50/4];"),
            (Numbers{5, -2, 3, 3, 5, 2, 12.5, -12.5}));
  EXPECT_EQ(outcome("a = 3; x = [a (2) a -1 (a -1) m(1, a -1) 12/sqrt(4) -Inf];"),
            (Numbers{3, 2, 3, -1, 2, 2, 6, -INFINITY}));
  EXPECT_EQ(outcome("x = [m(:, 3) m(:, 1)\n 7 ... more\n 8];"), (Numbers{3, 1, 6, 4, 7, 8}));
}

TEST(Matlab, ReadsAndWritesPartsOfAMatrix) {
  EXPECT_EQ(outcome("x = m(end, [3 end-2]);"), (Numbers{6, 4}));
  EXPECT_EQ(outcome("x = m; x(:, 2:3) = x(:, [3 2]) .* [1; 10];"), (Numbers{1, 3, 2, 4, 60, 50}));
  EXPECT_EQ(outcome("x = m; x(m(:, 1) > 2, :) = 0;"), (Numbers{1, 2, 3, 0, 0, 0}));
  EXPECT_EQ(outcome("x = m; k = find(isinf(1 ./ (m(:, 1) - 4))); x(k, 1) = x(k, 3);"),
            (Numbers{1, 2, 3, 6, 5, 6}));
}

TEST(Matlab, KnowsTheColumnsOfMatpower) {
  EXPECT_EQ(outcome("define_constants; x = [REF BASE_KV PMIN RAMP_10 MU_QMIN ANGMAX PF NCOST];"),
            (Numbers{3, 10, 10, 18, 25, 13, 14, 4}));
  EXPECT_EQ(outcome("[a b c d e f g h i j k] = idx_gen; x = [j k];"), (Numbers{10, 22}));
}

TEST(Matlab, RunsOnlyTheBranchWhoseConditionHolds) {
  const std::string branches = R"(
if a == 1, x = 10;
elseif a == 2
  if 0
    for k = 1:2, disp('end; % '); y = m(end, :)'; end
  else x = 20; end
else
  x = 30;
end
x = x + 1;)";
  for (const int a : {1, 2, 3}) {
    EXPECT_EQ(outcome("a = " + std::to_string(a) + branches), Numbers{10.0 * a + 1});
  }
}

TEST(Matlab, TakesOnlyTheFieldsOfTheCase) {
  const auto fields = [](const char* text) { return parse_matlab_data(text, {}); };
  const auto own =
      fields("function c = f\nc.bus = 1; mpc.bus = 2; bus = 3;\nfunction g\nc.bus = 4;");
  EXPECT_EQ(own.at("bus").numbers, Numbers{1});
  const auto old = fields("function [baseMVA, bus] = f\nkV = 2; baseMVA = 9; bus = kV;\nreturn");
  EXPECT_THAT(old, testing::ElementsAre(testing::Key("baseMVA"), testing::Key("bus")));
}

TEST(Matlab, RefusesWhatItCannotWorkOut) {
  const std::vector<std::pair<std::string, const char*>> refusals{
      {"x = m * m;", "c.m:2: 'x = m * m;' multiplies or divides whole matrices"},
      {"x = 1 / m;", "whole matrices"},
      {"x = m + [1 2];", "different sizes"},
      {"x = m(3, 1);", "has 3 in place of a whole number from 1 to 2"},
      {"x = m(1.5, 1);", "has 1.5"},
      {"x = m(2);", "neither data nor plain arithmetic"},
      {"x = m';", "neither data"},
      {"x = [1 2i];", "neither data"},
      {"x = [1.2.3];", "neither data"},
      {"x = 1:2:5;", "neither data"},
      {"x = PD;", "'PD', which has no value"},
      {"m(1, :) = [];", "puts 0 by 0 numbers in the place of 1 by 3"},
      {"x = [m [1 2]];", "different heights"},
      {"for k = 1:2\nx = k;\nend", "neither data"},
      {"if 0\nx = 1;", "ends before this has its 'end'"},
      {"x = " + std::string(100, '('), "nests over"},
      {"k = 1:40000000;", "far more numbers"},
  };
  for (const auto& refusal : refusals) {
    EXPECT_THAT([&] { outcome(refusal.first); }, IsRefusedWith(refusal.second)) << refusal.first;
  }
}

}  // namespace
}  // namespace netwatt
