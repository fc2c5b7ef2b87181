// The right to write one result, and the files that stand beside it until it is whole.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "store/journal/journal.hpp"

namespace ecosweep::store {

using Notice = std::function<void(const std::string&)>;

std::filesystem::path journal_path(const std::filesystem::path& result);
/// Takes the path of a result or of its journal.
std::filesystem::path result_path(std::filesystem::path path);

/// An empty file does not count: it is a name that a script has reserved.
bool is_occupied(const std::filesystem::path& result);

class Output {
 public:
  /// Locks the output and opens its journal, keeping the tiles of an interrupted run with this header.
  /// Throws `InputError` if it cannot be written, if another run is writing it or, without `force`, if that
  /// would lose a result or the work of a different run.
  Output(const std::filesystem::path& path, const JournalHeader& header, bool force, const Notice& notice);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  /// Deletes the draft, and a journal that holds no work unless it was suspended.
  ~Output();

  [[nodiscard]] Journal& journal() { return *journal_; }
  /// Where to write the result.
  [[nodiscard]] const std::filesystem::path& draft_path() const { return draft_; }
  [[nodiscard]] std::filesystem::path folder() const;

  /// Leaves the journal on the disk for a later run.
  void suspend();
  /// Puts the draft, which must be synced, in the result's place in one step, and deletes the journal.
  void publish();

 private:
  void refuse_to_lose_work(const JournalHeader& header, bool force, const Notice& notice) const;

  std::filesystem::path path_;
  std::filesystem::path draft_;
  File journal_file_;
  std::unique_ptr<Journal> journal_;
  bool suspended_ = false;
};

/// A run whose journal is still there.
struct UnfinishedRun {
  JournalHeader header;
  std::uint64_t trajectories_done = 0;
  bool running = false;
};

std::optional<UnfinishedRun> find_unfinished_run(const std::filesystem::path& result);

}  // namespace ecosweep::store
