// Conserved totals. Starts with the same totals share their attractors, which are isolated once the totals
// are held. Where the totals differ, each start is a parameter point of its own, and the ends are joined
// afterwards.
#include "transform/totals.hpp"

#include <algorithm>
#include <deque>
#include <numbers>

#include "solve/reduce/cases.hpp"
#include "solve/reduce/families.hpp"
#include "solve/reduce/reduction.hpp"
#include "sweep/transformed.hpp"

namespace ecosweep::solve {
namespace {

// The tiles of one point must agree on its families, so each begins with this many starts from all over it.
constexpr std::uint64_t kCommonStarts = 16;
// An exponent that comes this near the pull's may be the pull's. A faster pull then uncovers the model's.
constexpr double kNearThePull = 0.7;
constexpr double kFasterPull = 16;
constexpr int kFasterPulls = 3;

struct HeldModel {
  HeldModel(const sweep::Plan& plan, const transform::TotalsForm& form, const SolverOptions& options)
      : held(sweep::subject_of(plan), form), solver(sweep::transformed(plan, held), options) {}

  transform::HeldTotals held;
  CaseSolver solver;
};

// What the tiles share.
struct HeldModels {
  transform::TotalFinder finder;
  bool same_everywhere;
  std::deque<HeldModel> forms;
  CaseSolver typed;
};

class TileWithTotals {
 public:
  TileWithTotals(const HeldModels& models, const sweep::Plan& plan, result::TileResult& result,
                 const std::atomic<bool>* cancel)
      : models_(models),
        plan_(plan),
        result_(result),
        cancel_(cancel),
        finder_(models.finder),
        pace_(models.forms[0].held.pace()),
        cursor_(plan.make_cursor()),
        n_(plan.model.states.size()) {}

  bool may_have_totals() {
    std::vector<double> parameters(plan_.model.parameters.size());
    for (std::uint64_t point = 0; point < result_.tile.point_count; ++point) {
      cursor_->parameters(result_.tile.first_point + point, parameters);
      if (may_have_totals(parameters)) return true;
    }
    return false;
  }

  bool solve() {
    for (std::uint64_t point = 0; point < result_.tile.point_count; ++point) list_cases(point);
    std::vector<Case*> cases;
    for (Point& point : points_) {
      if (!point.typed.numbers.empty()) cases.push_back(&point.typed);
    }
    if (!models_.typed.solve(cases, result_, cancel_)) return false;
    for (const HeldModel& model : models_.forms) {
      cases.clear();
      for (Point& point : points_) {
        if (point.model != &model) continue;
        for (Case& one : point.held) cases.push_back(&one);
      }
      if (!model.solver.solve(cases, result_, cancel_) || !uncover_exponents(model, cases)) return false;
    }
    for (std::uint64_t index = 0; index < points_.size(); ++index) {
      Point& point = points_[index];
      if (point.totals_differ) join_families(point);
      for (Case& one : point.held) add_ends(one, result_);
      add_ends(point.typed, result_);
      order_ends(index, result_);
    }
    return cancel_ == nullptr || !*cancel_;
  }

 private:
  struct Point {
    const HeldModel* model = nullptr;
    bool totals_differ = false;
    std::vector<Case> held;
    Case typed;  // The starts that no form fits.
  };

  std::vector<double> start_at(std::uint64_t start, std::span<const double> parameters) {
    std::vector<double> state(n_);
    cursor_->start(start, parameters, state);
    return state;
  }

  bool may_have_totals(std::span<const double> parameters) {
    return std::ranges::any_of(
        models_.forms, [&](const HeldModel& one) { return finder_.may_have(one.held.form(), parameters); });
  }

  transform::Totals totals_at(std::span<const double> parameters, std::span<const double> first) {
    const transform::Totals& usual = models_.forms[0].held.totals();
    if (models_.same_everywhere && finder_.hold_at(usual, parameters)) return usual;
    if (!may_have_totals(parameters)) return {};
    return finder_.at(parameters, first, start_at(plan_.start_count() - 1, parameters));
  }

  void list_cases(std::uint64_t index) {
    const result::Tile& tile = result_.tile;
    Point& point = points_.emplace_back();
    std::vector<double>& parameters = point.typed.parameters;
    parameters.resize(plan_.model.parameters.size());
    cursor_->parameters(tile.first_point + index, parameters);
    const std::vector<double> first = start_at(0, parameters);
    const transform::Totals totals = totals_at(parameters, first);
    const auto model =
        std::ranges::find_if(models_.forms, [&](const HeldModel& one) { return one.held.fits(totals); });
    point.model = model == models_.forms.end() ? nullptr : &*model;

    const auto fits = [&](std::span<const double> start) {
      return point.model != nullptr && std::ranges::all_of(totals, [&](const transform::Total& total) {
               return total.sum_state ? total.of(start) == 0 : std::isfinite(total.of(start));
             });
    };
    const auto note_totals = [&](std::span<const double> start) {
      for (const transform::Total& total : totals) point.totals_differ |= !total.is_equal_at(first, start);
    };
    Case together;
    std::vector<double> start(n_);
    for (std::uint64_t k = 0; k < tile.start_count; ++k) {
      cursor_->start(tile.first_start + k, parameters, start);
      const bool is_held = fits(start);
      (is_held ? together : point.typed).add(start, index * tile.start_count + k);
      if (is_held) note_totals(start);
    }
    if (together.numbers.empty()) return;
    for (std::uint64_t k = 0; k < kCommonStarts && tile.start_count < plan_.start_count(); ++k) {
      const double share = std::fmod(static_cast<double>(k) * std::numbers::phi, 1.0);
      start =
          start_at(static_cast<std::uint64_t>(share * static_cast<double>(plan_.start_count())), parameters);
      if (!fits(start)) continue;
      point.held.push_back({{}, start});
      note_totals(start);
    }

    if (point.totals_differ) {
      for (std::size_t k = 0; k < together.numbers.size(); ++k)
        point.held.emplace_back().add(std::span(together.starts).subspan(k * n_, n_), together.numbers[k]);
    } else {
      point.held.clear();
      point.held.push_back(std::move(together));
    }
    for (Case& one : point.held) {
      one.parameters = parameters;
      one.parameters.resize(model->held.model().parameters.size());
      model->held.hold(totals, point.totals_differ ? one.starts : first, pace_, one.parameters);
    }
  }

  static bool may_be_the_pulls(const HeldModel& model, const Case& of, const result::Attractor& attractor) {
    if (!(attractor.exponent < 0)) return false;
    std::vector<double> mean(attractor.states.size());
    std::ranges::transform(attractor.states, mean.begin(), &result::StateFigures::mean);
    double slowest = -HUGE_VAL;
    for (const auto value : model.held.added_eigenvalues(of.parameters, mean))
      slowest = std::max(slowest, value.real());
    return attractor.exponent < kNearThePull * slowest && slowest < 0;
  }

  bool uncover_exponents(const HeldModel& model, const std::vector<Case*>& cases) {
    std::vector<std::pair<result::Attractor*, Case>> covered;
    for (Case* one : cases) {
      for (result::Attractor& attractor : one->attractors) {
        if (one->numbers.empty() || !may_be_the_pulls(model, *one, attractor)) continue;
        const double* start = &one->starts[attractor.first_start * n_];
        covered.emplace_back(&attractor, Case{one->parameters, {start, start + n_}});
        attractor.exponent = attractor.frequency = result::kNoFigure;
      }
    }
    for (int round = 0; round < kFasterPulls && !covered.empty(); ++round) {
      std::vector<Case*> again;
      for (auto& [attractor, one] : covered) {
        one.parameters[model.held.rate_parameter()] *= kFasterPull;
        again.push_back(&one);
      }
      if (!model.solver.solve(again, result_, cancel_)) return false;
      std::erase_if(covered, [&](const auto& entry) {
        const auto& [attractor, one] = entry;
        if (one.attractors.empty() || !result::same_attractor(*attractor, one.attractors[0])) return true;
        if (may_be_the_pulls(model, one, one.attractors[0])) return false;
        attractor->exponent = one.attractors[0].exponent;
        attractor->frequency = one.attractors[0].frequency;
        return true;
      });
    }
    return true;
  }

  static std::optional<EndWithTotals> end_of(const transform::HeldTotals& held, const Case& one) {
    if (one.attractors.empty()) return std::nullopt;
    const double* parameters = one.parameters.data();
    return EndWithTotals{one.attractors[0],
                         {parameters + held.value_parameter(0), parameters + held.first_weight_parameter()}};
  }

  void join_families(Point& point) {
    const transform::HeldTotals& held = point.model->held;
    const transform::Totals totals = held.totals_in(point.held[0].parameters);
    Families families([&](const EndWithTotals& a, const EndWithTotals& b) {
      Case between{point.held[0].parameters};
      for (std::size_t i = 0; i < n_; ++i)
        between.starts.push_back((a.attractor.states[i].point + b.attractor.states[i].point) / 2);
      held.hold(totals, between.starts, pace_, between.parameters);
      for (std::size_t k = 0; k < totals.size(); ++k)
        between.parameters[held.value_parameter(k)] = (a.totals[k] + b.totals[k]) / 2;
      point.model->solver.solve({&between}, result_, cancel_);
      return end_of(held, between);
    });
    std::uint32_t common = result_.tile.start_count < plan_.start_count() ? 0 : UINT32_MAX;
    for (Case& one : point.held) {
      const std::optional<EndWithTotals> end = end_of(held, one);
      if (!end) continue;
      const std::uint32_t family = families.add(*end);
      if (one.numbers.empty()) common = families.count();
      result::Attractor& attractor = one.attractors[0];
      attractor.family = family <= common ? family : 0;
      attractor.continuum = attractor.outcome != Outcome::unbounded;
      // No region of starts has nothing of a total.
      for (std::size_t k = 0; k < totals.size(); ++k)
        attractor.stable = attractor.stable && !(totals[k].bounds_members && end->totals[k] == 0);
    }
  }

  const HeldModels& models_;
  const sweep::Plan& plan_;
  result::TileResult& result_;
  const std::atomic<bool>* cancel_;
  transform::TotalFinder finder_;
  transform::Pace pace_;
  std::unique_ptr<sweep::Cursor> cursor_;
  std::size_t n_;
  std::vector<Point> points_;
};

class TotalsReduction final : public Reduction {
 public:
  TotalsReduction(const sweep::Plan& plan, const SolverOptions& options, transform::TotalFinder finder,
                  const transform::TotalFinder::Survey& survey)
      : models_{std::move(finder), survey.same_everywhere, {}, {plan, options}}, options_(options) {
    for (const transform::TotalsForm& form : survey.forms) models_.forms.emplace_back(plan, form, options);
    if (survey.same_everywhere) static_cast<void>(models_.forms[0].solver.solver());
  }

  [[nodiscard]] std::optional<result::TileResult> solve(const sweep::Plan& plan, const result::Tile& tile,
                                                        const std::atomic<bool>* cancel) const override {
    const std::uint64_t count = tile.point_count * tile.start_count;
    result::TileResult result;
    result.tile = tile;
    TileWithTotals work(models_, plan, result, cancel);
    if (!work.may_have_totals()) return models_.typed.solve(plan, tile, cancel);
    result.outcome.resize(count);
    result.basin.resize(count, -1);
    result.attractors.resize(tile.point_count);
    result.verdict_time.resize(plan.settings.store_verdict_time ? count : 0);
    result.rule.resize(plan.settings.store_rule ? count : 0);
    result.evidence.resize(options_.evidence ? count : 0);
    result.final_state.resize(plan.settings.store_final_state ? count * plan.model.states.size() : 0);
    if (!work.solve()) return std::nullopt;
    return result;
  }

 private:
  HeldModels models_;
  SolverOptions options_;
};

}  // namespace

std::unique_ptr<Reduction> reduce_totals(const sweep::Plan& plan, SolverOptions options) {
  const transform::Subject subject = sweep::subject_of(plan);
  transform::TotalFinder finder(subject);
  const transform::TotalFinder::Survey survey = finder.survey(subject);
  if (survey.forms.empty()) return nullptr;
  options.reduce_counters = options.reduce_totals = false;
  return std::make_unique<TotalsReduction>(plan, options, std::move(finder), survey);
}

}  // namespace ecosweep::solve
