// The rules are those of XPPAUT's reader (G. B. Ermentrout, form_ode.c and load_eqn.c).
#include "model/xppaut/xppaut.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

#include "model/language/lexer.hpp"
#include "model/language/scope.hpp"
#include "model/xppaut/formula.hpp"
#include "model/xppaut/lines.hpp"
#include "text/text.hpp"

namespace ecosweep::model {
namespace xppaut {
namespace {

constexpr double kDefaultTotal = 20;
constexpr double kFullTurn = 2 * std::numbers::pi;

struct RefusedCommand {
  std::string_view letters;  ///< XPPAUT knows a command by its first letters alone.
  std::string_view feature;
};

constexpr auto kRefusedCommands = std::to_array<RefusedCommand>({{"w", "noise (`wiener`)"},
                                                                 {"ma", "a Markov chain (`markov`)"},
                                                                 {"gr", "a `group`"},
                                                                 {"g", "a `global` event"},
                                                                 {"ta", "a lookup `table`"},
                                                                 {"v", "a `volterra` integral equation"},
                                                                 {"so", "an algebraic equation (`solve`)"},
                                                                 {"specia", "a `special` array operation"},
                                                                 {"ex", "compiled code (`export`)"}});

// They serve XPPAUT's plots, menus and boundary-value solver, and do not change a trajectory.
constexpr auto kIdleCommands = std::to_array<std::string_view>({"au", "b", "se", "on"});

struct Item {
  std::string name;
  text::Place place;
  text::Passage value;
};

// `name=value` items, parted by commas or blanks.
std::vector<Item> read_items(const text::Passage& line, std::size_t at) {
  const std::string_view text = line.text();
  const auto skip = [&](std::string_view these) {
    at = std::min(text.find_first_not_of(these, at), text.size());
  };
  const auto until = [&](std::string_view these) {
    const std::size_t begin = std::exchange(at, std::min(text.find_first_of(these, at), text.size()));
    return text.substr(begin, at - begin);
  };
  std::vector<Item> items;
  for (skip(" \t,"); at < text.size(); skip(" \t,")) {
    Item& item = items.emplace_back();
    item.place = line.place(at);
    item.name = until(" \t,=");
    skip(" \t");
    if (!text.substr(at).starts_with('=')) continue;
    ++at;
    skip(" \t");
    const std::size_t size = until(" \t,").size();
    item.value.append(line, at - size, size);
  }
  return items;
}

struct Declaration {
  enum class Kind : std::uint8_t { state, fixed, function, parameter, derived };

  Kind kind = Kind::fixed;
  Symbol* symbol = nullptr;
  text::Passage formula;
  std::vector<std::string> arguments = {};
};

class Importer {
 public:
  XppautModel run(const text::SourcePointer& source) && {
    result_.total = kDefaultTotal;
    for (const Line& line : read_lines(source, context_.warnings)) read_line(line);
    lay_out_rows();
    apply_options();
    for (const Declaration& declaration : declarations_) write(declaration);
    if (result_.starts.empty())
      text::refuse({source, 0}, "there is no differential equation", "Write one as `x'=...` or `dx/dt=...`.");
    for (const Item& item : starts_) result_.starts[state_named(item).index].value = number(item);
    for (const Item& item : array_starts_)
      result_.starts[state_named(item).index].formula = translated(item.value);
    fix_shaping_parameters();
    result_.warnings = std::move(context_.warnings);
    return std::move(result_);
  }

 private:
  using Kind = Declaration::Kind;

  void read_line(const Line& line) {
    const text::Passage& passage = line.passage;
    if (passage.text().starts_with('@')) {
      for (Item& item : read_items(passage, 1)) options_.push_back(std::move(item));
    } else if (const std::string_view word = command_word(passage.text()); !word.empty()) {
      read_command(passage, word);
    } else {
      read_definition(without_blanks(passage, 0), line.from_array);
    }
  }

  void read_command(const text::Passage& line, std::string_view typed) {
    const std::string word = text::caseless_name(typed);
    for (const auto& [letters, feature] : kRefusedCommands) {
      if (word.starts_with(letters)) refuse_feature(line.place(), feature);
    }
    if (word.starts_with('p') || word.starts_with('n')) {
      for (const Item& item : read_items(line, typed.size()))
        declare(Kind::parameter, item.name, item.place, {}).symbol->value = number(item);
    } else if (word.starts_with('i')) {
      for (Item& item : read_items(line, typed.size())) starts_.push_back(std::move(item));
    } else if (declarations_.empty() && read_number(line, 0).text.size() == line.text().size()) {
      text::refuse(line.place(), "this is XPPAUT's old format, which starts with the number of equations",
                   "Convert it with `xppaut -convert`.");
    } else if (std::ranges::none_of(kIdleCommands, [&](auto idle) { return word.starts_with(idle); })) {
      warn(context_.warnings, line.place(),
           word.starts_with('o') ? "a file of options is not read" : "XPPAUT skips this line, and so do we",
           "Start it with `#` if it is not needed.");
    }
  }

  void read_definition(const text::Passage& line, bool from_array) {
    const std::string_view text = line.text();
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos)
      text::refuse(line.place(), "expected `=` in this line", "If it is a comment, start it with `#`.");
    const std::string_view head = text.substr(0, equals);
    const std::string_view name = head.substr(0, head.find_first_of("'(/"));
    const std::string form = text::caseless_name(head.substr(name.size()));
    const text::Passage formula = without_blanks(line, equals + 1);
    if (head == "0") refuse_feature(line.place(), "an algebraic equation (`0=`)");
    if (form == "(t+1)") refuse_feature(line.place(), "a map, or difference equation (`t+1`)");
    if (form.empty() && name.starts_with('!')) {
      declare(Kind::derived, name.substr(1), line.place(1), formula);
    } else if (form.empty() || form == "'") {
      declare(form.empty() ? Kind::fixed : Kind::state, name, line.place(), formula);
    } else if (form.starts_with("/d") && (name.starts_with('d') || name.starts_with('D'))) {
      declare(Kind::state, name.substr(1), line.place(1), formula);
    } else if (form == "(0)") {
      (from_array ? array_starts_ : starts_).push_back({std::string(name), line.place(), formula});
    } else if (form.starts_with('(') && head.ends_with(')')) {
      text::Passage list;
      list.append(line, name.size() + 1, head.size() - name.size() - 2);
      Declaration& function = declare(Kind::function, name, line.place(), formula);
      for (const Item& argument : read_items(list, 0))
        function.arguments.push_back(checked_spelling(argument.name, argument.place));
    } else {
      text::refuse(line.place(name.size()), "XPPAUT has no such definition",
                   "The forms are `x'=`, `dx/dt=`, `x(0)=`, `f(u)=`, `name=` and `!name=`.");
    }
  }

  static std::string checked_spelling(std::string_view name, const text::Place& place) {
    check_name({std::string(name), place});
    return free_spelling(name);
  }

  Declaration& declare(Kind kind, std::string_view name, const text::Place& place, text::Passage formula) {
    const std::string key = text::caseless_name(name);
    if (key == "t")
      text::refuse(place, fmt::format("`{}` is the time in XPPAUT", name), "Choose another name.");
    const auto [known, added] =
        context_.symbols.try_emplace(key, Symbol{checked_spelling(name, place), place});
    if (!added) text::refuse_twice(name, known->second.place, place);
    return declarations_.emplace_back(Declaration{kind, &known->second, std::move(formula)});
  }

  // XPPAUT reads as much of a value as is a number.
  double number(const Item& item) {
    const std::string& text = item.value.text();
    const std::size_t sign = text.starts_with('-') || text.starts_with('+') ? 1 : 0;
    const Token digits = read_number(item.value, sign);
    const double value = text.starts_with('-') ? 0 - digits.value : digits.value;
    if (text.find_first_not_of(",;", sign + digits.text.size()) != std::string::npos) {
      warn(context_.warnings, item.value.place(),
           fmt::format("XPPAUT takes only a number here, so `{}` is {}", item.name, value),
           "To use the formula, give it in quotes in a sweep file.");
    }
    return value;
  }

  void lay_out_rows() {
    const auto add = [&](std::vector<const Symbol*>& row, Kind first, Kind second) {
      for (const Declaration& declaration : declarations_) {
        if (declaration.kind != first && declaration.kind != second) continue;
        declaration.symbol->row = &row;
        declaration.symbol->index = row.size();
        row.push_back(declaration.symbol);
      }
    };
    add(variables_, Kind::state, Kind::state);
    state_count_ = variables_.size();
    add(variables_, Kind::fixed, Kind::fixed);
    add(constants_, Kind::parameter, Kind::derived);
  }

  [[nodiscard]] const Symbol& state_named(const Item& item) const {
    const auto known = context_.symbols.find(text::caseless_name(item.name));
    if (known != context_.symbols.end() && known->second.row == &variables_ &&
        known->second.index < state_count_)
      return known->second;
    std::vector<std::string> states;
    for (std::size_t i = 0; i < state_count_; ++i) states.push_back(variables_[i]->spelling);
    text::refuse(item.place, fmt::format("`{}` has no differential equation", item.name),
                 text::did_you_mean(item.name, states, "Remove it, or add its equation."));
  }

  // The last of a repeated option counts, and a name may go on past the letters that XPPAUT looks for.
  [[nodiscard]] const Item* option(std::string_view letters) const {
    const auto found = std::find_if(options_.rbegin(), options_.rend(), [&](const Item& item) {
      return text::caseless_name(item.name).starts_with(letters) && !item.value.text().empty();
    });
    return found == options_.rend() ? nullptr : &*found;
  }

  void apply_options() {
    constexpr double kTurnRounding = 0.005;  // People write 6.28.
    if (const Item* total = option("total")) result_.total = std::abs(number(*total));
    if (const Item* start = option("t0")) context_.start_time = number(*start);
    if (const Item* method = option("meth");
        method && text::caseless_name(method->value.text()).starts_with('d'))
      refuse_feature(method->place, "a map (`meth=discrete`)");
    if (const Item* step = option("dt"); step && step->name.size() == 2 && number(*step) < 0)
      text::refuse(step->place, "time cannot run backwards",
                   "Make `dt` positive, and change the sign of each rate.");
    for (const Item& item : options_) {
      if (!text::caseless_name(item.name).starts_with("fold")) continue;
      result_.angles.push_back(state_named({item.value.text(), item.place, {}}).spelling);
      context_.symbols.at(text::caseless_name(item.value.text())).is_folded = true;
    }
    const Item* turn = option("tor_per");
    if (turn && !result_.angles.empty() && !(std::abs(number(*turn) - kFullTurn) < kTurnRounding))
      text::refuse(turn->place, "an angle must have the period 2*pi", "Rescale the folded states.");
  }

  text::Passage translated(const text::Passage& formula) {
    text::Passage passage;
    passage.append_made(translate(formula, {}, context_), formula.place());
    return passage;
  }

  void write(const Declaration& declaration) {
    const Symbol& symbol = *declaration.symbol;
    if (declaration.kind == Kind::parameter || declaration.kind == Kind::derived) {
      result_.parameters.push_back({symbol.spelling, symbol.value.value_or(0), symbol.place});
      if (declaration.kind == Kind::derived)
        result_.parameters.back().formula = translated(declaration.formula);
      return;
    }
    std::string head = symbol.spelling;
    if (declaration.kind == Kind::state) {
      head += '\'';
      result_.starts.push_back({symbol.spelling, 0, symbol.place});
    }
    for (std::size_t i = 0; i < declaration.arguments.size(); ++i)
      head.append(i == 0 ? "(" : ", ").append(declaration.arguments[i]);
    result_.equations.append_made(head + (declaration.arguments.empty() ? " = " : ") = "), symbol.place);
    result_.equations.append_made(translate(declaration.formula, declaration.arguments, context_) + "\n",
                                  declaration.formula.place());
  }

  // Another value would need other equations, so such a parameter becomes a helper and cannot be replaced.
  void fix_shaping_parameters() {
    std::vector<XppautValue> adjustable;
    for (std::size_t i = 0; i < constants_.size(); ++i) {
      XppautValue& parameter = result_.parameters[i];
      if (constants_[i]->shapes_equations)
        result_.equations.append_made(fmt::format("{} = {}\n", parameter.name, parameter.value),
                                      parameter.place);
      else
        adjustable.push_back(std::move(parameter));
    }
    result_.parameters = std::move(adjustable);
  }

  XppautModel result_;
  Context context_;
  std::vector<Declaration> declarations_;
  std::vector<Item> starts_;
  std::vector<Item> array_starts_;  ///< Only these may be formulas, and XPPAUT applies them last.
  std::vector<Item> options_;
  std::vector<const Symbol*> variables_;
  std::vector<const Symbol*> constants_;
  std::size_t state_count_ = 0;
};

}  // namespace
}  // namespace xppaut

XppautModel import_xppaut(const text::SourcePointer& source) { return xppaut::Importer().run(source); }

}  // namespace ecosweep::model
