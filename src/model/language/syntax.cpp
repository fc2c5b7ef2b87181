#include "model/language/syntax.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "model/language/equations.hpp"
#include "text/text.hpp"

namespace ecosweep::model {
namespace {

constexpr int kComparisonBinding = 4;
constexpr std::string_view kStatementForms =
    "A statement is `x' = ...`, `dx/dt = ...`, a helper `h = ...` or a function `f(u) = ...`.";

// How tightly an operator holds its operands, as in Python; 0 if there is no such operator.
int binding(TokenKind kind, std::uint32_t operands) {
  using enum TokenKind;
  if (operands == 1) {
    if (kind == logical_not) return 3;
    return kind == plus || kind == minus ? 7 : 0;
  }
  if (kind == logical_or) return 1;
  if (kind == logical_and) return 2;
  if (is_comparison(kind)) return kComparisonBinding;
  if (kind == plus || kind == minus) return 5;
  if (kind == times || kind == divide) return 6;
  return kind == power ? 8 : 0;
}

// Dijkstra's shunting yard (1961).
class Parser {
 public:
  explicit Parser(const text::Passage& passage) : passage_(passage), tokens_(split_into_tokens(passage)) {}

  std::vector<Statement> statements() {
    std::vector<Statement> found;
    while (peek().kind != TokenKind::end) {
      found.push_back(head());
      found.back().body = expression();
      accept(TokenKind::line_end);
    }
    return found;
  }

  Postfix lone_expression() {
    Postfix code = expression();
    accept(TokenKind::line_end);
    if (peek().kind != TokenKind::end) fail(peek(), "only one expression can stand here", "Join the lines.");
    return code;
  }

 private:
  struct Bracket {
    Token open;
    std::optional<Instruction> call;
    std::size_t outer_operators = 0;
  };

  [[nodiscard]] const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }
  [[nodiscard]] const Token& previous() const { return tokens_[next_ > 0 ? next_ - 1 : 0]; }
  bool accept(TokenKind kind) {
    const bool found = peek().kind == kind;
    next_ += found ? 1 : 0;
    return found;
  }
  [[noreturn]] void fail(const Token& token, std::string_view cause, std::string_view mend) const {
    text::refuse(place_of(passage_, token.text), cause, mend);
  }

  Statement head() {
    const Token name = peek();
    if (!accept(TokenKind::name)) refuse_head(name);
    Statement statement;
    statement.name = name.text;
    if (accept(TokenKind::prime)) {
      statement.kind = Statement::Kind::rate;
      if (peek().kind == TokenKind::prime)
        fail(peek(), "only first derivatives can be written",
             fmt::format("Use two equations: `{}' = v` and `v' = ...`.", name.text));
    } else if (accept(TokenKind::divide)) {
      statement.kind = Statement::Kind::rate;
      const text::Character first = text::character_at(name.text, 0);
      statement.name.remove_prefix(first.size);
      if (text::normal_name(name.text.substr(0, first.size)) != "d" || !text::is_name(statement.name) ||
          text::normal_name(peek().text) != "dt")
        fail(name, "this is not a derivative with respect to `t`", kStatementForms);
      ++next_;
    } else if (accept(TokenKind::open)) {
      statement.kind = Statement::Kind::function;
      statement.arguments = arguments(name);
    }
    if (!accept(TokenKind::assign))
      fail(peek(), fmt::format("expected `=` after `{}`", previous().text), kStatementForms);
    return statement;
  }

  [[noreturn]] void refuse_head(const Token& token) const {
    if (token.kind >= TokenKind::logical_and && token.kind <= TokenKind::logical_not &&
        (peek(1).kind == TokenKind::assign || peek(1).kind == TokenKind::prime))
      fail(token, fmt::format("`{}` is reserved", token.text), "Choose another name.");
    fail(token, fmt::format("a statement cannot start with `{}`", token.text),
         binding(token.kind, 2) > 0 ? "To continue a line, put the operator at the end of the line before."
                                    : kStatementForms);
  }

  std::vector<std::string_view> arguments(const Token& function) {
    std::vector<std::string_view> names;
    do {
      accept(TokenKind::line_end);
      if (peek().kind == TokenKind::number && names.empty())
        fail(function, "a start cannot be given among the equations",
             fmt::format("Put `{} = ...` under [initial].", function.text));
      if (!accept(TokenKind::name)) fail(peek(), "expected the name of an argument", kStatementForms);
      names.push_back(previous().text);
      accept(TokenKind::line_end);
    } while (accept(TokenKind::comma));
    if (!accept(TokenKind::close)) fail(peek(), "expected `,` or `)` after an argument", kStatementForms);
    return names;
  }

  Postfix expression() {
    do {
      operand();
    } while (connective());
    flush(1);
    return std::exchange(output_, {});
  }

  // An unfinished expression goes on in the next line, unless that is plainly a statement of its own.
  void continue_line() {
    if (peek().kind != TokenKind::line_end) return;
    for (std::size_t ahead = 1; peek(ahead).kind < TokenKind::line_end; ++ahead) {
      if (peek(ahead).kind == TokenKind::assign) return;
    }
    if (peek(1).kind != TokenKind::end) ++next_;
  }

  void operand() {
    for (;;) {
      continue_line();
      const Token token = peek();
      if (binding(token.kind, 1) > 0) {
        operators_.push_back({token, 1});
        ++next_;
      } else if (token.kind == TokenKind::open) {
        open_bracket(std::nullopt);
      } else if (token.kind == TokenKind::name && peek(1).kind == TokenKind::open) {
        ++next_;
        open_bracket(Instruction{token, 1});
      } else if (accept(TokenKind::name) || accept(TokenKind::number)) {
        emit({token, 0});
        return;
      } else {
        refuse_operand(token);
      }
    }
  }

  [[noreturn]] void refuse_operand(const Token& token) const {
    if (next_ == 0 && token.kind == TokenKind::end)
      fail(token, "the expression is empty", "Write a number or a formula.");
    if (token.kind >= TokenKind::line_end)
      fail(previous(), fmt::format("nothing follows `{}`", previous().text),
           "Finish the expression, or remove it.");
    fail(token, fmt::format("expected a number, a name or `(`, but found `{}`", token.text),
         token.kind == TokenKind::divide && previous().kind == TokenKind::divide
             ? "A comment starts with `#`."
             : "Add what is missing before it, or remove it.");
  }

  void open_bracket(const std::optional<Instruction>& call) {
    if (brackets_.size() == kMaxNesting)
      fail(peek(), fmt::format("brackets are nested deeper than the limit of {}", kMaxNesting),
           "Name the inner parts as helpers.");
    brackets_.push_back({peek(), call, operators_.size()});
    ++next_;
  }

  // Reads what follows an operand. Returns whether another operand must follow.
  bool connective() {
    for (;; ++next_) {
      if (!brackets_.empty()) continue_line();
      if (peek().kind != TokenKind::close) break;
      if (brackets_.empty()) fail(peek(), "this `)` closes no bracket", "Remove it, or add the missing `(`.");
      flush(1);
      if (const auto& call = brackets_.back().call) emit(*call);
      brackets_.pop_back();
    }
    const Token token = peek();
    if (token.kind >= TokenKind::line_end) {
      if (brackets_.empty()) return false;
      fail(brackets_.back().open, "this bracket is never closed", "Add the missing `)`.");
    }
    if (token.kind == TokenKind::comma) {
      next_argument();
    } else {
      binary_operator(token);
    }
    ++next_;
    return true;
  }

  void next_argument() {
    if (!brackets_.empty()) {
      if (auto& call = brackets_.back().call) {
        flush(1);
        ++call->operands;
        return;
      }
    }
    fail(peek(), "a comma can only part the arguments of a function",
         previous().kind == TokenKind::number && peek(1).kind == TokenKind::number
             ? "Write decimals with a point."
             : "Put each statement on a line of its own.");
  }

  void binary_operator(const Token& token) {
    const int strength = binding(token.kind, 2);
    if (strength == 0) refuse_connective(token);
    flush(strength + 1);
    // Languages disagree on what `a < b < c` means.
    if (strength == kComparisonBinding && pending_binding() == strength)
      fail(token, "comparisons cannot be chained", "Write `a < b and b < c`.");
    if (token.kind != TokenKind::power) flush(strength);
    operators_.push_back({token, 2});
  }

  [[noreturn]] void refuse_connective(const Token& token) const {
    if (token.kind == TokenKind::assign)
      fail(token, "`=` cannot stand inside an expression",
           "Compare with `==`, and put each statement on a line of its own.");
    if (token.kind == TokenKind::prime)
      fail(token, "a derivative cannot stand inside an expression",
           "Put each statement on a line of its own. To use a rate twice, name it as a helper.");
    const std::string_view before = tokens_[next_ - (previous().kind == TokenKind::line_end ? 2 : 1)].text;
    fail(token, fmt::format("an operator is missing between `{}` and `{}`", before, token.text),
         before == "if" || token.text == "if" || token.text == "then"
             ? "Write a choice as `if(condition, a, b)`."
             : fmt::format("To multiply, write `{}*{}`.", before, token.text));
  }

  [[nodiscard]] int pending_binding() const {
    const std::size_t outer = brackets_.empty() ? 0 : brackets_.back().outer_operators;
    return operators_.size() > outer ? binding(operators_.back().token.kind, operators_.back().operands) : 0;
  }

  void flush(int weakest) {
    for (; pending_binding() >= weakest; operators_.pop_back()) emit(operators_.back());
  }

  void emit(const Instruction& instruction) {
    if (++emitted_ > kMaxOperations) refuse_size(place_of(passage_, instruction.token.text));
    output_.push_back(instruction);
  }

  const text::Passage& passage_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
  std::size_t emitted_ = 0;
  Postfix output_;
  std::vector<Instruction> operators_;
  std::vector<Bracket> brackets_;
};

}  // namespace

std::vector<Statement> parse_statements(const text::Passage& passage) { return Parser(passage).statements(); }

Postfix parse_expression(const text::Passage& passage) { return Parser(passage).lone_expression(); }

}  // namespace ecosweep::model
