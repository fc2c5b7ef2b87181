// People guard their rates against populations of zero, with `max(x, 0)` or `if(N > 0, ..., 0)`. Read
// literally, a guard has no slope at zero, so it hides who could invade, and it takes an underflow for an
// extinction. Each function here reads guards from the side where populations live, and changes no rate where
// all are present.
#pragma once

#include "model/model.hpp"

namespace ecosweep::transform {

/// Takes out the guards that change no value: those of a term that is zero at zero anyway.
std::vector<model::Id> drop_idle_guards(model::Model& model, const std::vector<model::Id>& rates);

/// The rate of a population, given that there is some of it.
model::Id assume_present(model::Model& model, model::Id rate, std::size_t state);

/// Its growth per head, with a trace of it in place of none if that would be 0/0 whatever the others are.
model::Id growth_when_rare(model::Model& model, model::Id growth, std::size_t state);

/// A population may be drawn down while there is any, and fed while there is none. It then slides along zero,
/// and the other rates get the share of the guarded terms that holds it there (Filippov 1988). Its own stays
/// negative.
std::vector<model::Id> slide_along_zero(model::Model& model, std::vector<model::Id> rates, std::size_t state);

/// A term like P^2/H in the rate of P is 0 once both are gone, and not 0/0. Adds each such pair to
/// `divisors`.
model::Id guard_own_ratios(model::Model& model, model::Id rate, std::size_t state,
                           std::vector<std::vector<std::size_t>>& divisors);

/// The sums of populations that a rate divides by under a guard. Where one is zero, that rate has no limit.
std::vector<std::vector<std::size_t>> guarded_divisors(const model::Model& model,
                                                       const std::vector<model::Id>& rates);

}  // namespace ecosweep::transform
