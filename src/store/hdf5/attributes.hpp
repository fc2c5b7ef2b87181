// Attributes in the forms that netCDF-4 reads. Include this only in the sources of this folder.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "store/hdf5/hdf5.hpp"
#include "store/layout.hpp"

namespace ecosweep::store {

void put_text(const H5::H5Object& object, const char* name, const std::string& text);
void put_integer(const H5::H5Object& object, const char* name, std::int32_t value);
/// `flag_values` or `flag_masks`, and `flag_meanings`, as in the CF conventions.
void put_flags(const H5::H5Object& object, Coding coding);

std::optional<std::string> get_text(const H5::H5Object& object, const std::string& name);
std::optional<std::int32_t> get_integer(const H5::H5Object& object, const std::string& name);

}  // namespace ecosweep::store
