#include "sweep/table/csv.hpp"

#include <algorithm>

#include "sweep/limits.hpp"
#include "sweep/toml/characters.hpp"

namespace ecosweep::sweep {

std::size_t CsvReader::closing_quote(std::size_t opening) const {
  for (std::size_t at = text_.find('"', opening + 1); at != std::string::npos; at = text_.find('"', at + 2))
    if (at + 1 == text_.size() || text_[at + 1] != '"') return at;
  return std::string::npos;
}

Cell CsvReader::cell() {
  while (at_ < text_.size() && text_[at_] == ' ') ++at_;
  const std::size_t start = at_;
  const std::size_t closing =
      at_ < text_.size() && text_[at_] == '"' ? closing_quote(at_) : std::string::npos;
  if (closing != std::string::npos) at_ = closing;
  while (at_ < text_.size() && text_[at_] != delimiter_ && text_[at_] != '\n') ++at_;
  std::string_view text = trimmed(text_.substr(start, at_ - start));
  if (text.size() >= 2 && text.front() == text.back() && (text.front() == '"' || text.front() == '\''))
    text = trimmed(text.substr(1, text.size() - 2));
  return {text, start};
}

bool CsvReader::next(std::vector<Cell>& row) {
  row.clear();
  while (row.empty() && at_ < text_.size()) {
    // A spreadsheet's #N/A is a bad value, and "#," heads a column of row numbers. Neither is a comment.
    const std::string_view rest = text_.substr(at_);
    if (rest.starts_with("# ") || rest.starts_with("##") || rest.starts_with(kCodeFence) ||
        rest.starts_with("#\n")) {
      at_ = std::min(text_.find('\n', at_), text_.size());
      continue;
    }
    for (bool more = true; more; ++at_) {
      const Cell found = cell();
      if (row.size() <= kMaxTableColumns) row.push_back(found);
      more = at_ < text_.size() && text_[at_] != '\n';
    }
    while (!row.empty() && row.back().text.empty()) row.pop_back();
  }
  return !row.empty();
}

}  // namespace ecosweep::sweep
