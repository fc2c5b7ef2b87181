#include "sweep/table/parameter_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "sweep/limits.hpp"
#include "sweep/table/csv.hpp"
#include "sweep/toml/value.hpp"
#include "text/text.hpp"

namespace ecosweep::sweep {
namespace {

/// Rows of title and notes that may stand above the header.
constexpr std::size_t kMaxRowsAboveHeader = 100;
/// Room for those and the widest header. It bounds the search on a file that is no table.
constexpr std::size_t kHeaderSearchBytes = std::size_t{1} << 20;
/// In order of preference. Commas come late, so that a lone column may hold decimal commas.
constexpr std::string_view kDelimiters = ";\t,| ";

class HeadingMatcher {
 public:
  explicit HeadingMatcher(const TableNames& names) {
    for (const std::string& name : names.open) add(open_, name);
    for (const std::string& name : names.given) add(given_, name);
  }

  // The names that a heading can mean: the one with its spelling, else all that differ by letter case.
  [[nodiscard]] std::vector<std::string> meanings(std::string_view heading) const {
    if (!text::is_name(heading)) return {};
    const std::string caseless = text::caseless_name(heading);
    for (const Index* index : {&open_, &given_}) {
      const auto found = index->find(caseless);
      if (found == index->end()) continue;
      for (const Index* exact : {&open_, &given_})
        if (const auto same = exact->find(caseless); same != exact->end())
          for (const std::string& name : same->second)
            if (text::normal_name(name) == text::normal_name(heading)) return {name};
      return found->second;
    }
    return {};
  }

 private:
  using Index = std::unordered_map<std::string, std::vector<std::string>>;
  static void add(Index& index, const std::string& name) { index[text::caseless_name(name)].push_back(name); }

  Index open_;
  Index given_;
};

struct HeaderPosition {
  char delimiter = ',';
  std::size_t row = 0;
};

HeaderPosition find_header(const text::Passage& text, const HeadingMatcher& matcher,
                           const TableNames& names) {
  std::string_view head = text.text();
  if (head.size() > kHeaderSearchBytes) head = head.substr(0, head.rfind('\n', kHeaderSearchBytes) + 1);
  HeaderPosition best;
  std::pair<std::ptrdiff_t, std::ptrdiff_t> best_score;
  std::vector<Cell> row;
  for (const char delimiter : kDelimiters) {
    CsvReader reader(head, delimiter);
    for (std::size_t index = 0; index <= kMaxRowsAboveHeader && reader.next(row); ++index) {
      const auto known =
          std::ranges::count_if(row, [&](const Cell& cell) { return !matcher.meanings(cell.text).empty(); });
      const std::ptrdiff_t others = std::ssize(row) - known;
      // A title such as "values of r and K" is no header.
      if (known == 0 || (delimiter == ' ' && others > 0)) continue;
      if (const std::pair score(known, -others); score > best_score) {
        best_score = score;
        best = {delimiter, index};
      }
    }
  }
  if (best_score.first == 0)
    text::refuse(text.place(), "the table has no header that names a parameter of the model",
                 names.open.empty()
                     ? "Put the names of the parameters in its first row."
                     : fmt::format("Its first row should name some of {}.", list_of(names.open)));
  return best;
}

void report_unknown_heading(std::string_view heading, const text::Place& place, const TableNames& names,
                            std::vector<std::string>& warnings) {
  if (std::ranges::find(names.states, heading) != names.states.end())
    text::refuse(place, fmt::format("`{}` is a state, and the table holds parameters", heading),
                 fmt::format(R"(Call the column `{0}0`, and write {0} = "{0}0" under [initial].)", heading));
  constexpr std::size_t kShortestSlip = 3;  // Shorter words, such as `id`, are near everything.
  if (heading.size() >= kShortestSlip && text::is_name(heading))
    if (const auto nearest = text::nearest_word(heading, names.open))
      text::refuse(place, fmt::format("the model has no parameter `{}`", heading),
                   fmt::format("Did you mean `{}`? If not, rename or remove the column.", *nearest));
  warnings.push_back(
      text::message_at(place, fmt::format("the column `{}` names no parameter, and is left out", heading)));
}

// Fills in the table's columns, and returns their positions in a row.
std::vector<std::size_t> read_header(std::span<const Cell> header, const text::Passage& text,
                                     const HeadingMatcher& matcher, const TableNames& names,
                                     ParameterTable& table, std::vector<std::string>& warnings) {
  constexpr std::size_t kMostReported = 20;
  std::vector<std::size_t> positions;
  std::unordered_map<std::string, text::Place> seen;
  std::size_t unknown = 0;
  for (std::size_t i = 0; i < header.size(); ++i) {
    if (header[i].text.empty()) continue;  // R and pandas write row numbers under no heading.
    const text::Place place = text.place(header[i].offset);
    const std::vector<std::string> meanings = matcher.meanings(header[i].text);
    if (meanings.empty()) {
      if (++unknown <= kMostReported) report_unknown_heading(header[i].text, place, names, warnings);
      continue;
    }
    if (meanings.size() > 1)
      text::refuse(place,
                   fmt::format("`{}` is ambiguous: the model has {}", header[i].text, list_of(meanings)),
                   "Write it in the letter case of the one that you mean.");
    if (const auto [first, is_new] = seen.emplace(meanings[0], place); !is_new)
      text::refuse_twice(meanings[0], first->second, place);
    table.columns.push_back({meanings[0], place});
    positions.push_back(i);
  }
  return positions;
}

}  // namespace

ParameterTable read_parameter_table(const text::Passage& text, const TableNames& names,
                                    std::vector<std::string>& warnings) {
  const HeadingMatcher matcher(names);
  const HeaderPosition position = find_header(text, matcher, names);
  CsvReader reader(text.text(), position.delimiter);
  std::vector<Cell> header;
  for (std::size_t index = 0; index <= position.row; ++index) reader.next(header);
  if (header.size() > kMaxTableColumns)
    text::refuse(text.place(header[0].offset),
                 fmt::format("the table is past the limit of {} columns", kMaxTableColumns),
                 "Remove the columns that the model does not use.");
  ParameterTable table;
  const std::vector<std::size_t> positions = read_header(header, text, matcher, names, table, warnings);

  std::vector<Cell> cells;
  for (std::vector<Cell> row; reader.next(row);) {
    if (std::ranges::equal(row, header, {}, &Cell::text, &Cell::text)) continue;  // Files that were joined.
    if (row.size() > header.size())
      text::refuse(text.place(row[header.size()].offset),
                   fmt::format("this row has {} cells, but the header has {}", row.size(), header.size()),
                   position.delimiter == ','
                       ? "If the commas mark decimals, divide the cells with semicolons."
                       : "Give every column a heading.");
    for (std::size_t column = 0; column < positions.size(); ++column) {
      const std::size_t i = positions[column];
      if (i >= row.size() || row[i].text.empty())
        text::refuse(text.place(row[std::min(i, row.size() - 1)].offset),
                     fmt::format("this row has no value for `{}`", table.columns[column].name),
                     "Fill it in, or remove the row.");
      cells.push_back(row[i]);
    }
    if (cells.size() > kMaxTableValues)
      text::refuse(text.place(row[0].offset),
                   fmt::format("the table is past the limit of {} values", kMaxTableValues),
                   "Split it, or sample the parameters with { from, to }.");
  }
  if (cells.empty())
    text::refuse(text.place(header[0].offset), "the table has a header but no rows",
                 "Add one parameter set a row.");

  const std::vector<double> numbers = read_numbers(cells, text);
  table.values.resize(positions.size());
  for (std::size_t i = 0; i < numbers.size(); ++i) table.values[i % positions.size()].push_back(numbers[i]);
  return table;
}

std::string ParameterTable::text() const {
  std::string written;
  const auto after = [&](std::size_t column) { return column + 1 == columns.size() ? '\n' : ','; };
  for (std::size_t column = 0; column < columns.size(); ++column)
    written += columns[column].name + after(column);
  for (std::size_t row = 0; row < row_count(); ++row)
    for (std::size_t column = 0; column < columns.size(); ++column)
      written += fmt::format("{}{}", values[column][row], after(column));
  return written;
}

}  // namespace ecosweep::sweep
