#include "driver/mpi/ranks.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <string_view>

#include "ecosweep/errors.hpp"
#include "store/journal/bytes.hpp"

namespace ecosweep::driver {
namespace {

bool launched_with_others() {
  // Open MPI's mpirun; MPICH's, and srun with PMI-2.
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return std::string_view(size) != "1";
  }
  // PMIx does not put the size in the environment, but Slurm does.
  const char* tasks = std::getenv("SLURM_STEP_NUM_TASKS");
  return std::getenv("PMIX_RANK") != nullptr && (tasks == nullptr || std::string_view(tasks) != "1");
}

// Beside the program in a build tree, and under lib in an installation.
void* load_mpi_module() {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::read_symlink("/proc/self/exe", error).parent_path();
  std::string cause = "this ecosweep was built without MPI";
  for (const char* place : {"ecosweep_mpi.so", "../lib/ecosweep/ecosweep_mpi.so"}) {
    if (!std::filesystem::exists(folder / place, error)) continue;
    // MPI's own plug-ins expect to see its symbols.
    if (void* module = dlopen((folder / place).c_str(), RTLD_NOW | RTLD_GLOBAL)) return module;
    cause = dlerror();
  }
  throw InputError(fmt::format(
      "started by an MPI launcher, but {}. Build it where MPI is installed, or split the run with --shard",
      cause));
}

}  // namespace

std::unique_ptr<Ranks> join_ranks(std::span<const char> output) {
  if (!launched_with_others()) return nullptr;
  const auto start =
      reinterpret_cast<decltype(&ecosweep_start_mpi)>(dlsym(load_mpi_module(), "ecosweep_start_mpi"));
  // A group's number must not be negative.
  const auto group = static_cast<int>(store::checksum(store::bytes_of(output)) >> 1);
  std::unique_ptr<Ranks> ranks(start != nullptr ? start(group) : nullptr);
  if (!ranks) throw RunError("this MPI cannot be used from threads. Split the run with --shard instead");
  return ranks;
}

}  // namespace ecosweep::driver
