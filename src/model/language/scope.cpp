#include "model/language/scope.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "model/graph/graph.hpp"
#include "text/text.hpp"

namespace ecosweep::model {
namespace {

// What people call things in other languages.
constexpr auto kForeignNames = std::to_array<std::pair<std::string_view, std::string_view>>(
    {{"pow", "Write a power as `a^b`."},
     {"ifelse", "Write a choice as `if(condition, a, b)`."},
     {"where", "Write a choice as `if(condition, a, b)`."},
     {"heav", "A comparison is worth 1 or 0: write `(x >= 0)`."},
     {"heaviside", "A comparison is worth 1 or 0: write `(x >= 0)`."},
     {"ceil", "Write `-floor(-x)`."},
     {"log2", "Write `log(x)/log(2)`."},
     {"arctan", "Write `atan`."},
     {"time", "Time is `t`."},
     {"inf", "Every value must be a finite number."},
     {"nan", "Every value must be a finite number."},
     {"e", "Define it under [parameters]. For the exponential function, write `exp(x)`."}});

void check_call(const Instruction& use, Meaning meaning, std::span<const Formula> formulas,
                const text::Passage& passage) {
  const std::string_view name = use.token.text;
  std::size_t expected = 0;
  bool or_more = false;
  if (meaning.kind == Meaning::Kind::function) expected = formulas[meaning.index].arguments.size();
  if (meaning.kind == Meaning::Kind::builtin) {
    const auto op = static_cast<Op>(meaning.index);
    expected = operand_count(op);
    or_more = has(op, kChains);
  }
  if (use.operands == expected || (or_more && use.operands > expected)) return;
  const text::Place place = place_of(passage, name);
  if (expected == 0) {
    std::string mend = fmt::format("To multiply, write `{}*(...)`.", name);
    if (meaning.kind == Meaning::Kind::state)
      mend += fmt::format(" Its value at time t is plain `{}`; there are no delays.", name);
    if (find_function(name))
      mend += fmt::format(" Your `{}` hides the built-in function: rename it to use both.", name);
    text::refuse(place, fmt::format("`{}` is not a function", name), mend);
  }
  if (use.operands == 0) {
    text::refuse(
        place, fmt::format("`{}` is a function, and has no arguments here", name),
        fmt::format("Write `{}(...)`{}.", name,
                    meaning.kind == Meaning::Kind::builtin ? ", or define it under [parameters]" : ""));
  }
  text::refuse(
      place,
      fmt::format("`{}` takes {}{} argument{}, not {}", name, or_more ? "at least " : "", expected,
                  expected == 1 ? "" : "s", use.operands),
      name == "if" ? "Write `if(condition, a, b)`." : "Commas part arguments, and decimals have a point.");
}

struct Visit {
  std::size_t formula = 0;
  std::size_t instruction = 0;
};

[[noreturn]] void refuse_circle(std::span<const Formula> formulas, std::span<const Visit> path,
                                std::size_t repeated, const text::Place& place) {
  constexpr std::ptrdiff_t kMostShown = 10;
  const auto first = std::ranges::find(path, repeated, &Visit::formula);
  std::string circle;
  for (auto visit = first; visit != path.end() && visit - first <= kMostShown; ++visit)
    circle.append(visit - first < kMostShown ? formulas[visit->formula].name : "...").append(" -> ");
  const std::string_view name = formulas[repeated].name;
  text::refuse(
      place, fmt::format("`{}` has a circular definition: {}{}", name, circle, name),
      fmt::format("Nothing can be defined by itself. If it changes with time, write `{}' = ...`.", name));
}

}  // namespace

void check_name(const Definition& definition) {
  if (!text::is_name(definition.name)) {
    text::refuse(definition.place, fmt::format("`{}` cannot be a name", definition.name),
                 "A name is a letter or `_`, then letters, digits and `_`.");
  }
}

Scope::Scope() {
  entries_["t"] = {{Meaning::Kind::time}, {}, true};
  entries_["pi"] = entries_["π"] = {{Meaning::Kind::pi}, {}, true};
  for (const Operation& row : operations()) {
    if (!row.name.empty())
      entries_[std::string(row.name)] = {
          {Meaning::Kind::builtin, static_cast<std::size_t>(row.op)}, {}, true};
  }
  entries_["ln"] = entries_["log"];
}

void Scope::define(const Definition& definition, Meaning meaning) {
  check_name(definition);
  const std::string name = text::normal_name(definition.name);
  if (name == "t" || name == "and" || name == "or" || name == "not" || name == "if") {
    text::refuse(definition.place, fmt::format("`{}` is reserved{}", name, name == "t" ? " for time" : ""),
                 "Choose another name.");
  }
  const Entry entry{meaning, definition.place};
  const auto [known, added] = entries_.try_emplace(name, entry);
  if (!added && !known->second.built_in)
    text::refuse_twice(definition.name, known->second.place, definition.place);
  known->second = entry;
}

Meaning Scope::find(std::string_view name) const {
  const auto found = entries_.find(text::normal_name(name));
  return found == entries_.end() ? Meaning{} : found->second.meaning;
}

void Scope::resolve(Formula& formula, const text::Passage& passage, std::span<const Formula> formulas) const {
  std::unordered_map<std::string, std::size_t> arguments;
  for (const std::string_view name : formula.arguments) {
    if (name == "if") text::refuse(place_of(passage, name), "`if` is reserved", "Choose another name.");
    const auto [known, added] = arguments.try_emplace(text::normal_name(name), arguments.size());
    if (!added)
      text::refuse_twice(name, place_of(passage, formula.arguments[known->second]), place_of(passage, name));
  }
  formula.meanings.reserve(formula.body.size());
  for (const Instruction& use : formula.body) {
    Meaning& meaning = formula.meanings.emplace_back();
    if (use.token.kind != TokenKind::name) continue;
    const auto argument = arguments.find(text::normal_name(use.token.text));
    meaning = argument == arguments.end() ? find(use.token.text)
                                          : Meaning{Meaning::Kind::argument, argument->second};
    if (meaning.kind == Meaning::Kind::none) refuse_unknown(use, formula, place_of(passage, use.token.text));
    check_call(use, meaning, formulas, passage);
  }
}

void Scope::refuse_unknown(const Instruction& use, const Formula& formula, const text::Place& place) const {
  constexpr std::size_t kLongestProduct = 64;
  const std::string_view name = use.token.text;
  const bool called = use.operands > 0;
  const std::string cause = fmt::format("unknown {} `{}`", called ? "function" : "name", name);
  const auto fits = [](Meaning meaning, bool as_function) {
    return meaning.kind != Meaning::Kind::none &&
           as_function == (meaning.kind == Meaning::Kind::function || meaning.kind == Meaning::Kind::builtin);
  };
  for (const auto& [foreign, mend] : kForeignNames) {
    if (name == foreign) text::refuse(place, cause, mend);
  }
  std::vector<std::string> candidates(formula.arguments.begin(), formula.arguments.end());
  for (const auto& [known, entry] : entries_) {
    if (fits(entry.meaning, called)) candidates.push_back(known);
  }
  std::ranges::sort(candidates);
  std::string guess = text::did_you_mean(name, candidates);
  for (std::size_t cut = 1; cut < std::min(name.size(), kLongestProduct); ++cut) {
    if (fits(find(name.substr(0, cut)), false) && fits(find(name.substr(cut)), called))
      guess = fmt::format("Did you mean `{}*{}`?", name.substr(0, cut), name.substr(cut));
  }
  text::refuse(place, cause,
               fmt::format("{} {}.", guess.empty() ? "Define it" : guess + " If not, define it",
                           called ? fmt::format("among the equations, as `{}(u) = ...`", name)
                                  : "under [parameters] or among the equations"));
}

std::vector<std::size_t> order_by_use(std::span<const Formula> formulas, const text::Passage& passage) {
  enum class Mark : std::uint8_t { unseen, on_path, placed };
  std::vector<Mark> marks(formulas.size(), Mark::unseen);
  std::vector<std::size_t> order;
  std::vector<Visit> path;
  const auto enter = [&](std::size_t formula) {
    if (marks[formula] != Mark::unseen) return;
    marks[formula] = Mark::on_path;
    path.push_back({formula, 0});
  };
  for (std::size_t root = 0; root < formulas.size(); ++root) {
    for (enter(root); !path.empty();) {
      const Visit visit = path.back();
      const Formula& formula = formulas[visit.formula];
      if (path.back().instruction++ == formula.body.size()) {
        marks[visit.formula] = Mark::placed;
        order.push_back(visit.formula);
        path.pop_back();
      } else if (const Meaning used = formula.meanings[visit.instruction]; used.is_formula()) {
        if (marks[used.index] == Mark::on_path)
          refuse_circle(formulas, path, used.index,
                        place_of(passage, formula.body[visit.instruction].token.text));
        enter(used.index);
      }
    }
  }
  return order;
}

}  // namespace ecosweep::model
