#include "ecosweep/result.hpp"

#include <fmt/core.h>

#include "store/hdf5/result_file.hpp"

namespace ecosweep {

struct Result::Parts {
  explicit Parts(const std::filesystem::path& path) : file(path) {}
  store::ResultFile file;
};

Result::Result(const std::filesystem::path& path) : parts_(std::make_shared<Parts>(path)) {}

std::string Result::title() const { return parts_->file.title(); }
std::string Result::sweep_text() const { return parts_->file.identity().sweep; }
std::vector<std::string> Result::states() const { return parts_->file.states(); }
std::vector<std::string> Result::variables() const { return parts_->file.variables(); }

std::vector<Dimension> Result::dimensions(const std::string& variable) const {
  std::vector<Dimension> all;
  for (const store::Extent& extent : parts_->file.dimensions(variable))
    all.push_back({extent.name, extent.size});
  return all;
}

std::vector<double> Result::values(const std::string& variable) const {
  return parts_->file.read<double>(variable);
}

std::vector<double> Result::values(const std::string& variable, std::uint64_t first,
                                   std::uint64_t count) const {
  const std::uint64_t size = parts_->file.size(variable);
  if (first > size || count > size - first)
    throw InputError(
        fmt::format("`{}` has {} values, so {} cannot be read from index {}", variable, size, count, first));
  return parts_->file.read<double>(variable, first, count);
}

std::vector<Outcome> Result::outcomes(const std::string& variable) const {
  if (variable != "regime" && variable != "outcome" && variable != "attractor_outcome")
    throw InputError(fmt::format("`{}` holds no outcomes. Read it with Result::values.", variable));
  std::vector<Outcome> all;
  for (const std::int8_t code : parts_->file.read<std::int8_t>(variable))
    all.push_back(static_cast<Outcome>(code));
  return all;
}

}  // namespace ecosweep
