#include "store/output.hpp"

#include <fmt/core.h>

#include <system_error>

#include "store/hdf5/result_file.hpp"

namespace ecosweep::store {
namespace {

namespace fs = std::filesystem;

constexpr const char* kJournalSuffix = ".journal";
constexpr const char* kDraftSuffix = ".partial";

// Renaming onto a link would replace the link, and two links to one file would not share a lock.
fs::path follow_links(fs::path path) {
  constexpr int kMostLinks = 40;  // As in Linux.
  std::error_code error;
  for (int i = 0; i < kMostLinks && fs::is_symlink(path, error); ++i)
    path = path.parent_path() / fs::read_symlink(path, error);
  return path;
}

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

File lock_journal(const fs::path& result) {
  std::error_code error;
  if (!fs::is_directory(folder_of(result), error)) {
    throw InputError(
        fmt::format("cannot write {}: there is no folder {}. Create it, or choose another with -o",
                    result.string(), folder_of(result).string()));
  }
  const fs::file_status status = fs::status(result, error);
  if (!result.has_filename() || (fs::exists(status) && !fs::is_regular_file(status))) {
    throw InputError(fmt::format("cannot write {}: it is {}. Give -o the name of a file, such as result.h5",
                                 result.string(),
                                 fs::is_directory(status) ? "a folder" : "not a plain file"));
  }
  while (true) {
    File file(journal_path(result), File::Access::write);
    if (!file.try_lock()) {
      throw InputError(fmt::format("another run is writing {}. Wait for it, or choose another output with -o",
                                   result.string()));
    }
    // A run that ended between the opening and the locking has deleted this file.
    if (file.is_at_its_path()) return file;
  }
}

bool holds_result_of(const fs::path& path, const Identity& identity) {
  try {
    return ResultFile(path).identity() == identity;
  } catch (const InputError&) {
    return false;
  }
}

void remove_if_present(const fs::path& path) {
  std::error_code ignored;
  fs::remove(path, ignored);
}

}  // namespace

fs::path journal_path(const fs::path& result) { return follow_links(result) += kJournalSuffix; }

fs::path result_path(fs::path path) {
  return path.extension() == kJournalSuffix ? path.replace_extension() : path;
}

bool is_occupied(const fs::path& result) {
  std::error_code error;
  return fs::exists(result, error) && fs::file_size(result, error) > 0;
}

Output::Output(const fs::path& path, const JournalHeader& header, bool force, const Notice& notice)
    : path_(follow_links(path)), draft_(fs::path(path_) += kDraftSuffix), journal_file_(lock_journal(path_)) {
  try {
    refuse_to_lose_work(header, force, notice);
    remove_if_present(draft_);
    journal_ = std::make_unique<Journal>(journal_file_, header);
  } catch (...) {
    if (JournalReader(journal_file_, {0, journal_file_.size()}).is_stillborn())
      remove_if_present(journal_file_.path());
    throw;
  }
}

void Output::refuse_to_lose_work(const JournalHeader& header, bool force, const Notice& notice) const {
  const JournalReader reader(journal_file_, {0, journal_file_.size()});
  const bool resumes = reader.header() == header;
  // A run killed just after publishing leaves its result beside its journal. Writing that again loses
  // nothing.
  if (is_occupied(path_) && !force && !(resumes && holds_result_of(path_, header.identity))) {
    throw InputError(
        fmt::format("{} already exists. Add --force to replace it{}, or choose another output with -o",
                    path_.string(), resumes ? " (the interrupted run will resume)" : ""));
  }
  if (resumes || reader.is_stillborn()) return;

  const std::string name = journal_file_.path().string();
  if (!reader.header()) {
    if (!force) {
      throw InputError(
          fmt::format("{} is damaged, or is not a journal of ecosweep. Add --force to discard it, or choose "
                      "another output "
                      "with -o",
                      name));
    }
    if (notice) notice(fmt::format("warning: discarding {}, which cannot be read", name));
    return;
  }
  std::string other = difference(reader.header()->identity, header.identity);
  if (other.empty()) other = "another build of ecosweep";
  if (!force) {
    throw InputError(fmt::format(
        "{} holds an unfinished run of {}. Finish it with the command that began it, add --force to discard "
        "it, or choose another output with -o",
        name, other));
  }
  if (notice) notice(fmt::format("warning: discarding {}, an unfinished run of {}", name, other));
}

Output::~Output() {
  // Once the journal is gone, these names may belong to another run.
  if (!journal_file_.is_at_its_path()) return;
  remove_if_present(draft_);
  if (!suspended_ && journal_->totals().tiles == 0) remove_if_present(journal_file_.path());
}

fs::path Output::folder() const { return folder_of(path_); }

void Output::suspend() {
  suspended_ = true;
  journal_->sync();
}

void Output::publish() {
  std::error_code error;
  fs::rename(draft_, path_, error);
  if (error) throw RunError(fmt::format("cannot write {}: {}", path_.string(), error.message()));
  // The new name must be on the disk before the journal leaves it.
  try {
    File(folder(), File::Access::read).sync();
  } catch (const InputError&) {  // A folder may be writable but not readable.
  }
  if (journal_file_.is_at_its_path()) remove_if_present(journal_file_.path());
}

std::optional<UnfinishedRun> find_unfinished_run(const fs::path& result) {
  const fs::path journal = journal_path(result);
  std::error_code error;
  if (!fs::is_regular_file(journal, error)) return std::nullopt;
  const File file(journal, File::Access::read);
  JournalReader reader(file, {0, file.size()});
  if (!reader.header()) return std::nullopt;
  UnfinishedRun run{*reader.header(), 0, file.is_locked()};
  while (const auto record = reader.next()) run.trajectories_done += record->header.trajectories;
  return run;
}

}  // namespace ecosweep::store
