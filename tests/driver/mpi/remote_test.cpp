// The messages between ranks, with threads for ranks. tests/system runs them through MPI.
#include <gmock/gmock.h>

#include <deque>
#include <future>
#include <mutex>

#include "driver/mpi/ranks.hpp"
#include "driver/synthetic_run.hpp"
#include "ecosweep/errors.hpp"
#include "store/scratch_folder.hpp"

namespace ecosweep::driver {
namespace {

struct Letter {
  int sender = 0;
  int tag = 0;
  std::vector<std::uint8_t> bytes;
};

struct PostOffice {
  std::mutex mutex;
  std::array<std::deque<Letter>, 2> boxes;
};

class ThreadRank final : public Ranks {
 public:
  ThreadRank(PostOffice& office, int rank) : office_(office), rank_(rank) {}

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return static_cast<int>(office_.boxes.size()); }

  void send(int receiver, int tag, std::span<const std::uint8_t> bytes) override {
    const std::scoped_lock lock(office_.mutex);
    office_.boxes.at(receiver).push_back({rank_, tag, {bytes.begin(), bytes.end()}});
  }

  std::optional<Message> poll() override {
    const std::scoped_lock lock(office_.mutex);
    std::deque<Letter>& box = office_.boxes.at(rank_);
    if (box.empty()) return std::nullopt;
    last_ = box.front();
    box.pop_front();
    return Message{last_.sender, last_.tag, last_.bytes};
  }

 private:
  PostOffice& office_;
  int rank_;
  Letter last_;
};

class TwoRanks : public testing::Test {
 protected:
  // Rank 0 solves nothing until rank 1 has left, so rank 1 is sure to get work.
  RunReport run_both(const sweep::Plan& second_plan, const std::function<void()>& before_tile = {}) {
    ThreadRank first(office, 0);
    ThreadRank second(office, 1);
    RunOptions assisting = options_for(folder / "unseen/out.h5", 2);
    assisting.ranks = &second;
    assisting.cancel = &second_cancelled;
    const std::future<void> assistant = std::async(std::launch::async, [&] {
      EXPECT_EQ(run_synthetic(second_plan, assisting, before_tile).end, RunReport::End::assisted);
    });
    RunOptions leading = options_for(output);
    leading.ranks = &first;
    return run_synthetic(plan, leading, [&] { assistant.wait(); });
  }

  store::ScratchFolder folder;
  std::filesystem::path output = folder / "out.h5";
  sweep::Plan plan = synthetic_plan(3, 1, 1'000);
  PostOffice office;
  std::atomic<bool> second_cancelled = false;
};

TEST_F(TwoRanks, GiveTheValuesOfOne) {
  std::atomic<int> assisted = 0;
  EXPECT_EQ(run_both(plan, [&] { ++assisted; }).end, RunReport::End::written);
  EXPECT_GT(assisted, 1);
  run_synthetic(plan, options_for(folder / "alone.h5"));
  EXPECT_EQ(fingerprints(output), fingerprints(folder / "alone.h5"));
}

TEST_F(TwoRanks, BothEndWhenTheOutputIsRefused) {
  store::overwrite(output, "old");
  EXPECT_THROW(run_both(plan), InputError);
}

TEST_F(TwoRanks, RefuseToMixSweeps) {
  EXPECT_THAT([&] { run_both(synthetic_plan(3, 1, 1'000, "seed = 1")); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("rank 1 has another sweep")));
}

TEST_F(TwoRanks, ReportAFailureOnTheSecond) {
  EXPECT_THAT([&] { run_both(plan, [] { throw RunError("no luck"); }); },
              testing::ThrowsMessage<RunError>(testing::HasSubstr("rank 1: no luck")));
}

TEST_F(TwoRanks, StopWhenTheSecondIsInterrupted) {
  EXPECT_EQ(run_both(plan, [&] { second_cancelled = true; }).end, RunReport::End::interrupted);
  EXPECT_GT(run_synthetic(plan, options_for(output)).progress.resumed, 0);
}

}  // namespace
}  // namespace ecosweep::driver
