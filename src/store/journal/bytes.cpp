#include "store/journal/bytes.hpp"

#include <libdeflate.h>

namespace ecosweep::store {

DamagedJournal::DamagedJournal()
    : RunError("the journal of finished work is damaged: delete it and run again") {}

std::uint32_t checksum(Bytes bytes) { return libdeflate_crc32(0, bytes.data(), bytes.size()); }

}  // namespace ecosweep::store
