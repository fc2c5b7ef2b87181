// Uses every name in include/ecosweep, on sweep files that use every key. It sees only what a user's program
// does.
//
//   promises_whole_api FOLDER_OF_THIS_FILE SCRATCH_FOLDER
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <ecosweep/ecosweep.hpp>
#include <iostream>

namespace {

using ecosweep::Outcome;
using std::filesystem::path;

int broken = 0;

void expect(bool kept, const char* promise) {
  if (kept) return;
  std::cerr << "broken: " << promise << '\n';
  ++broken;
}

template <class Error, class Call>
bool throws(const Call& call) {
  try {
    call();
  } catch (const Error&) {
    return true;
  }
  return false;
}

bool near(const std::vector<double>& found, const std::vector<double>& wanted) {
  return std::ranges::equal(found, wanted,
                            [](double a, double b) { return std::abs(a - b) < 1e-5 * (1 + std::abs(b)); });
}

void every_key(const path& folder, const path& scratch) {
  const ecosweep::Sweep sweep = ecosweep::Sweep::from_file(folder / "every_key.toml");
  expect(sweep.point_count() == 12 && sweep.start_count() == 6 && sweep.warnings().empty(), "the size");
  bool finished = false;
  ecosweep::RunOptions options;
  options.threads = 2;
  options.on_progress = [&](std::uint64_t done, std::uint64_t total) {
    finished = done == 72 && total == 72;
  };
  sweep.run(scratch / "every_key.h5", options);
  expect(finished, "progress reaches the total");

  const ecosweep::Result result(scratch / "every_key.h5");
  expect(result.title() == "Every key", "the title");
  expect(result.states() == std::vector<std::string>{"x", "y", "v", "theta"}, "the states");
  expect(std::ranges::count(result.variables(), "verdict_time") == 1, "`store` adds variables");
  std::string shape;
  for (const ecosweep::Dimension& dimension : result.dimensions("final_state"))
    shape += dimension.name + std::to_string(dimension.size) + " ";
  expect(shape == "r2 K3 point2 initial_v2 sample3 state4 ", "the order of dimensions");
  expect(result.values("K") == std::vector<double>{1, 10, 100}, "a log axis");
  std::vector<Outcome> regimes(6, Outcome::extinction);
  regimes.resize(12, Outcome::partial_extinction);
  expect(result.outcomes("regime") == regimes, "the regime map");
  const std::uint64_t slots = result.dimensions("attractor_outcome").back().size;
  expect(near(result.values("attractor_mean", 11 * slots * 4, 4), {100, 0, -2, 0}),
         "the last point's equilibrium");

  options.force = true;
  const ecosweep::Result again =
      ecosweep::Sweep::from_text(result.sweep_text()).run(scratch / "again.h5", options);
  expect(again.values("final_state") == result.values("final_state"), "the stored sweep reproduces the run");
  expect(throws<ecosweep::InputError>([&] { sweep.run(scratch / "every_key.h5"); }),
         "a result is not overwritten");
  expect(throws<ecosweep::InputError>([&] { (void)result.values("K", 2, 2); }),
         "reading past the end is refused");
  expect(throws<ecosweep::InputError>([&] { (void)result.outcomes("K"); }), "only codes are outcomes");
}

void other_keys(const path& folder, const path& scratch) {
  const auto file =
      ecosweep::Sweep::from_file(folder / "every_key_file.toml", {"initial.x=1"}).run(scratch / "file.h5");
  expect(near(file.values("final_state"), {6, 11}), "`file`, `forcing_ends`, `until` and a table's path");

  const auto named = ecosweep::Sweep::from_file(folder / "every_key_name.toml");
  const auto stop = [](std::uint64_t, std::uint64_t) { throw ecosweep::RunError("stop"); };
  expect(throws<ecosweep::RunError>([&] { named.run(scratch / "name.h5", {.on_progress = stop}); }),
         "a throw stops a run");
  expect(named.run(scratch / "name.h5", {.force = true}).outcomes("regime") ==
             std::vector(2, Outcome::coexistence),
         "`name` and a table's text");
  expect(throws<ecosweep::InputError>([] { ecosweep::Sweep::from_text("[modle]", {}); }),
         "a mistake is an InputError");
}

void codes() {
  using enum Outcome;
  std::string names;
  int code = 0;
  for (const Outcome outcome : {none, extinction, partial_extinction, coexistence, equilibrium, limit_cycle,
                                neutral_cycle, quasiperiodic, chaos, heteroclinic, unbounded, bistability,
                                multistability, undecided, failed, unstable}) {
    expect(static_cast<int>(outcome) == code++, "the number of a code");
    names += std::string(ecosweep::name_of(outcome)) + " ";
  }
  expect(names ==
             "none extinction partial_extinction coexistence equilibrium limit_cycle neutral_cycle "
             "quasiperiodic "
             "chaos heteroclinic unbounded bistability multistability undecided failed unstable ",
         "the names of the codes");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) return EXIT_FAILURE;
  const path scratch = argv[2];
  std::filesystem::create_directories(scratch);
  for (const char* name : {"every_key.h5", "file.h5", "name.h5"}) std::filesystem::remove(scratch / name);
  every_key(argv[1], scratch);
  other_keys(argv[1], scratch);
  codes();
  return broken == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
