// A stand-in for the solver, whose every value follows from the point and the start.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "driver/run.hpp"

namespace ecosweep::driver {

/// A model of two states with `rows` × `columns` points and `samples` starts. `run` adds lines to [run].
sweep::Plan synthetic_plan(std::uint64_t rows, std::uint64_t columns, std::uint64_t samples,
                           const std::string& run = "");

/// Which of four ends a trajectory reaches: 0 and 1 are stable, 2 is not, and 3 is no verdict.
int synthetic_end(std::uint64_t point, std::uint64_t start);
result::Attractor synthetic_attractor(std::uint64_t point, int end);
/// Noise, as the low digits of a real state are.
double synthetic_final_state(std::uint64_t trajectory, std::size_t state);

result::TileResult solve_synthetic(const sweep::Plan& plan, const result::Tile& tile);

/// Calls `before_tile`, if there is one, and then solves the tile.
RunReport run_synthetic(const sweep::Plan& plan, const RunOptions& options,
                        const std::function<void()>& before_tile = {});

RunOptions options_for(const std::filesystem::path& output, int threads = 1);

/// For each variable of a result, its size and a checksum of its values.
std::map<std::string, std::string> fingerprints(const std::filesystem::path& result);

}  // namespace ecosweep::driver
