// The only file that includes MPI. A failed call ends the whole job, as is MPI's default, and the journal
// keeps what was finished.
#include <mpi.h>

#include "driver/mpi/ranks.hpp"

namespace ecosweep::driver {
namespace {

class MpiRanks final : public Ranks {
 public:
  explicit MpiRanks(int group) {
    MPI_Comm_split(MPI_COMM_WORLD, group, 0, &communicator_);
    MPI_Comm_rank(communicator_, &rank_);
    MPI_Comm_size(communicator_, &size_);
  }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;
  ~MpiRanks() override {
    MPI_Comm_free(&communicator_);
    MPI_Finalize();
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void send(int receiver, int tag, std::span<const std::uint8_t> bytes) override {
    MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, receiver, tag, communicator_);
  }

  std::optional<Message> poll() override {
    int arrived = 0;
    MPI_Status status;
    // In Open MPI a probe that finds nothing takes in what has arrived, and only the next one sees it.
    for (int attempt = 0; attempt < 2 && arrived == 0; ++attempt)
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, communicator_, &arrived, &status);
    if (arrived == 0) return std::nullopt;
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    buffer_.resize(static_cast<std::size_t>(count));
    MPI_Recv(buffer_.data(), count, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, communicator_,
             MPI_STATUS_IGNORE);
    return Message{status.MPI_SOURCE, status.MPI_TAG, buffer_};
  }

 private:
  MPI_Comm communicator_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  std::vector<std::uint8_t> buffer_;
};

}  // namespace
}  // namespace ecosweep::driver

ecosweep::driver::Ranks* ecosweep_start_mpi(int group) {
  int provided = MPI_THREAD_SINGLE;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (provided >= MPI_THREAD_SERIALIZED) return new ecosweep::driver::MpiRanks(group);
  MPI_Finalize();
  return nullptr;
}
