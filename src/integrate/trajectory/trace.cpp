#include "integrate/trajectory/trace.hpp"

#include <fmt/core.h>

#include "integrate/engines/engine.hpp"

namespace ecosweep::integrate {
namespace {

class SingleRequest final : public Workload {
 public:
  explicit SingleRequest(Trajectory& trajectory) : trajectory_(&trajectory) {}
  Trajectory* next(std::size_t /*lane*/) override { return std::exchange(trajectory_, nullptr); }

 private:
  Trajectory* trajectory_;
};

void add_points(Trace& trace, const System& system, const Record& record, double spacing) {
  const auto add = [&](double time, auto coordinate) {
    trace.times.push_back(time);
    for (std::size_t i = 0; i < system.size(); ++i) {
      const double y = coordinate(i);
      trace.states.push_back(system.to_state(i, y));
      trace.logarithms.push_back(system.is_logarithm(i) ? y : std::log(trace.states.back()));
    }
  };
  for (std::size_t k = 0; k < record.size(); ++k) {
    const Record::Node to = record[k];
    const auto parts = static_cast<int>(std::ceil(to.step / spacing));
    for (int part = 1; part < parts; ++part) {
      const Record::Node from = record[k - 1];
      const double share = static_cast<double>(part) / parts;
      add(from.time + share * to.step, [&](std::size_t i) {
        return numerics::Hermite(to.step, from.y[i], from.slope[i], to.y[i], to.slope[i])(share);
      });
    }
    if (k == 0 || to.step > 0 || !std::equal(to.y, to.y + system.size(), record[k - 1].y))
      add(to.time, [&](std::size_t i) { return to.y[i]; });
  }
}

std::string why_cut_short(Stop stop, double time) {
  switch (stop) {
    case Stop::time:
      return "";
    case Stop::escaped:
      return fmt::format("it escapes to infinity at t = {:.6g}", time);
    case Stop::max_steps:
      return fmt::format("run.max_steps is spent at t = {:.6g}", time);
    case Stop::max_time:
      return fmt::format("run.max_time is reached at t = {:.6g}", time);
    case Stop::not_a_number:
      return fmt::format("a rate is not a number at t = {:.6g}", time);
    default:
      return fmt::format("the step collapses at t = {:.6g}", time);
  }
}

}  // namespace

std::vector<Trace> trace(const sweep::Plan& plan, double until) {
  // Steps at this tolerance are short enough to look smooth, and no gap is wider than this share of the
  // whole.
  constexpr double kDrawingTolerance = 1e-9;
  constexpr double kWidestGap = 1e-3;
  const System system(plan, Coordinate::logarithm);
  const Layout layout(system, true);
  const auto engine = make_odeint_engine(system, layout);
  const auto cursor = plan.make_cursor();
  ParameterPoint parameter_point(system);
  cursor->parameters(0, parameter_point.parameters());
  parameter_point.update();
  sweep::Settings settings = plan.settings;
  settings.until = until;
  Trajectory trajectory(system, layout, settings);
  std::vector<double> start(system.size());
  std::vector<Trace> traces(plan.start_count());
  for (std::size_t index = 0; index < traces.size(); ++index) {
    Trace& one = traces[index];
    cursor->start(index, parameter_point.parameters(), start);
    if (!trajectory.launch(parameter_point, start)) {
      one.cut_short = "its start is negative or not a number";
      continue;
    }
    Record record(system.size());
    Request request;
    request.until = until;
    request.tolerance = std::min(plan.settings.tolerance, kDrawingTolerance);
    request.record = &record;
    trajectory.request(request);
    SingleRequest workload(trajectory);
    engine->run(workload, nullptr);
    add_points(one, system, record, kWidestGap * std::max(trajectory.clock(), kSmallestScale));
    std::ranges::copy(start, one.states.begin());
    one.cut_short = why_cut_short(trajectory.stop(), trajectory.clock());
  }
  return traces;
}

}  // namespace ecosweep::integrate
