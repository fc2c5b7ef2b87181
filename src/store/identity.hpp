#pragma once

#include <cstdint>
#include <string>

namespace ecosweep::store {

/// One of `count` parts of a sweep, numbered from 1.
struct Shard {
  std::uint32_t index = 1;
  std::uint32_t count = 1;

  bool operator==(const Shard&) const = default;
};

/// What decides the values of a run. Tiles of two identities are never mixed.
struct Identity {
  std::string sweep;  ///< The self-contained sweep file.
  std::string engine;
  std::string version;
  Shard shard;

  bool operator==(const Identity&) const = default;
};

/// The version of this program.
std::string this_version();

/// How `found` differs from `wanted`, as a phrase such as "another engine (odeint)". Empty if it does not.
std::string difference(const Identity& found, const Identity& wanted);

}  // namespace ecosweep::store
