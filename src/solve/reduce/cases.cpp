#include "solve/reduce/cases.hpp"

#include <algorithm>

namespace ecosweep::solve {
namespace {

class CaseCursor final : public sweep::Cursor {
 public:
  explicit CaseCursor(std::span<Case* const> cases) : cases_(cases) {}

  // The last parameter is the number of the case, which tells `start` where to look.
  void parameters(std::uint64_t point, std::span<double> values) override {
    std::ranges::copy(cases_[point]->parameters, values.begin());
    values.back() = static_cast<double>(point);
  }

  void start(std::uint64_t start, std::span<const double> parameters, std::span<double> state) override {
    const std::vector<double>& starts = cases_[static_cast<std::size_t>(parameters.back())]->starts;
    std::copy_n(&starts[start * state.size()], state.size(), state.begin());
  }

 private:
  std::span<Case* const> cases_;
};

// The cursor of the plan as it was, for a model that has the number of a case too.
class UnnumberedCursor final : public sweep::Cursor {
 public:
  explicit UnnumberedCursor(std::unique_ptr<sweep::Cursor> own) : own_(std::move(own)) {}

  void parameters(std::uint64_t point, std::span<double> values) override {
    own_->parameters(point, values.first(values.size() - 1));
    values.back() = 0;
  }
  void start(std::uint64_t start, std::span<const double> parameters, std::span<double> state) override {
    own_->start(start, parameters.first(parameters.size() - 1), state);
  }

 private:
  std::unique_ptr<sweep::Cursor> own_;
};

void take_trajectory(result::TileResult& part, std::uint64_t from, std::uint64_t to,
                     result::TileResult& result) {
  result.outcome[to] = part.outcome[from];
  if (!result.verdict_time.empty()) result.verdict_time[to] = part.verdict_time[from];
  if (!result.rule.empty()) result.rule[to] = part.rule[from];
  if (!result.evidence.empty()) result.evidence[to] = std::move(part.evidence[from]);
  const std::size_t n = result.final_state.size() / result.outcome.size();
  std::copy_n(part.final_state.data() + from * n, n, result.final_state.data() + to * n);
}

}  // namespace

CaseSolver::CaseSolver(sweep::Plan plan, const SolverOptions& options)
    : plan_(std::move(plan)), options_(options) {
  plan_.text = {};
  plan_.model.parameters.emplace_back("(of the case)");
  plan_.fixed_parameters.emplace_back();
  plan_.derived_parameters.emplace_back();
  plan_.make_cursor = [make_own = plan_.make_cursor] {
    return std::make_unique<UnnumberedCursor>(make_own());
  };
}

const Solver& CaseSolver::solver() const {
  std::call_once(compiled_, [&] { solver_ = std::make_unique<Solver>(plan_, options_); });
  return *solver_;
}

sweep::Plan CaseSolver::bare_plan() const {
  sweep::Plan bare;
  bare.model = plan_.model;
  bare.fixed_parameters = plan_.fixed_parameters;
  bare.derived_parameters = plan_.derived_parameters;
  bare.settings = plan_.settings;
  return bare;
}

std::optional<result::TileResult> CaseSolver::solve(const sweep::Plan& plan, const result::Tile& tile,
                                                    const std::atomic<bool>* cancel) const {
  sweep::Plan same = bare_plan();
  same.parameter_dimensions = plan.parameter_dimensions;
  same.start_dimensions = plan.start_dimensions;
  same.make_cursor = [&] { return std::make_unique<UnnumberedCursor>(plan.make_cursor()); };
  return solver().solve(same, tile, cancel);
}

bool CaseSolver::solve(std::vector<Case*> cases, result::TileResult& result,
                       const std::atomic<bool>* cancel) const {
  // Cases with as many starts make a tile. Those beside the tile come apart, as their troubles do not count.
  const auto kind = [](const Case* one) { return std::pair(one->starts.size(), one->numbers.empty()); };
  std::ranges::stable_sort(cases, {}, kind);
  if (cases.empty()) return true;
  sweep::Plan listed = bare_plan();
  for (auto first = cases.begin(); first != cases.end();) {
    const std::span<Case* const> alike(first, std::ranges::upper_bound(cases, kind(*first), {}, kind));
    first += std::ssize(alike);
    const std::uint64_t starts = alike[0]->starts.size() / plan_.model.states.size();
    listed.parameter_dimensions = {{"point", "point", alike.size(), {}}};
    listed.start_dimensions = {{"sample", "sample", starts, {}}};
    listed.make_cursor = [alike] { return std::make_unique<CaseCursor>(alike); };
    std::optional<result::TileResult> part = solver().solve(listed, {0, alike.size(), 0, starts}, cancel);
    if (!part) return false;
    for (std::size_t point = 0; point < alike.size(); ++point) {
      Case& one = *alike[point];
      one.attractors = std::move(part->attractors[point]);
      one.basin.assign(&part->basin[point * starts], &part->basin[point * starts] + starts);
      for (std::size_t k = 0; k < one.numbers.size(); ++k)
        take_trajectory(*part, point * starts + k, one.numbers[k], result);
    }
    if (alike[0]->numbers.empty()) {
      part->tally.held = 0;
      part->tally.troubles = {};
    }
    result.tally += part->tally;
    result.effort += part->effort;
  }
  return true;
}

void add_ends(Case& solved, result::TileResult& result) {
  if (solved.numbers.empty()) return;
  const result::Tile& tile = result.tile;
  std::vector<result::Attractor>& known = result.attractors[solved.numbers[0] / tile.start_count];
  std::vector<std::int32_t> places;
  for (result::Attractor& attractor : solved.attractors) {
    attractor.first_start = tile.first_start + solved.numbers[attractor.first_start] % tile.start_count;
    places.push_back(result::absorb(known, std::move(attractor)));
  }
  for (std::size_t k = 0; k < solved.numbers.size(); ++k)
    result.basin[solved.numbers[k]] =
        solved.basin[k] < 0 ? -1 : places[static_cast<std::size_t>(solved.basin[k])];
}

void order_ends(std::uint64_t point, result::TileResult& result) {
  const std::vector<std::int32_t> order = result::order_attractors(result.attractors[point]);
  for (std::uint64_t k = point * result.tile.start_count; k < (point + 1) * result.tile.start_count; ++k) {
    std::int32_t& basin = result.basin[k];
    if (basin < 0) continue;
    basin = order[static_cast<std::size_t>(basin)];
    result.outcome[k] = result.attractors[point][static_cast<std::size_t>(basin)].outcome;
  }
}

}  // namespace ecosweep::solve
