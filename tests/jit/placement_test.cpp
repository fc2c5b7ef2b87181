#include <gtest/gtest.h>
#include <sys/mman.h>
#include <unistd.h>

#include <vector>

#include "jit/program.hpp"

namespace ecosweep::jit {
namespace {

// Leaves the system nothing for small requests but single pages that lie 4 GB apart.
class ScatteredPages {
 public:
  ScatteredPages() {
    reserved_ = static_cast<char*>(reserve(kHoles * kApart));
    while (fillers_.empty() || fillers_.back() > reserved_) fillers_.push_back(reserve(page_));
    for (std::size_t hole = 0; hole < kHoles; ++hole) munmap(reserved_ + hole * kApart, page_);
  }
  ~ScatteredPages() {
    for (std::size_t hole = 0; hole < kHoles; ++hole)
      munmap(reserved_ + hole * kApart + page_, kApart - page_);
    for (void* filler : fillers_) munmap(filler, page_);
  }

 private:
  static constexpr std::size_t kHoles = 16;
  static constexpr std::size_t kApart = std::size_t{1} << 32;

  static void* reserve(std::size_t size) {
    void* first = mmap(nullptr, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (first == MAP_FAILED) throw std::bad_alloc();
    return first;
  }

  std::size_t page_ = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  char* reserved_;
  std::vector<void*> fillers_;
};

TEST(Placement, CodeReadsItsConstantsInAScatteredAddressSpace) {
  Routine routine(false);
  routine.store({2, 0}, routine.load({0, 0}) * 1.25 + 0.375);
  const ScatteredPages pages;
  const Program program(std::vector<const Routine*>{&routine}, Shape{});
  const double input = 2;
  double output = 0;
  program[0](&input, nullptr, &output);
  EXPECT_EQ(output, 2.875);
}

}  // namespace
}  // namespace ecosweep::jit
