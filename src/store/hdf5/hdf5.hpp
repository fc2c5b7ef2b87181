// What the reader and the writer of result files share. Include this only in their sources.
#pragma once

#include <H5Cpp.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>

namespace ecosweep::store {

/// netCDF-4 marks a dimension that has no values of its own by beginning the name of its scale thus.
inline constexpr std::string_view kBareDimensionMark =
    "This is a netCDF dimension but not a netCDF variable.";

/// The variable in which a shard carries its journal.
inline constexpr const char* kJournalVariable = "sweep_journal";

template <typename T>
const H5::PredType& memory_type() {
  if constexpr (std::is_same_v<T, std::int8_t>) return H5::PredType::NATIVE_INT8;
  if constexpr (std::is_same_v<T, std::int32_t>) return H5::PredType::NATIVE_INT32;
  if constexpr (std::is_same_v<T, float>) return H5::PredType::NATIVE_FLOAT;
  return H5::PredType::NATIVE_DOUBLE;
}

/// Makes a call to the C API fail as the C++ API does.
inline void require_success(herr_t status) {
  if (status < 0) throw H5::Exception("HDF5", "a call failed");
}

}  // namespace ecosweep::store
