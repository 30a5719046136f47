#pragma once

// The methods of Braun, "Hierarchical distributed optimization and predictive control of a smart
// grid". Each leaves the agents' plans and the prices in `iterate`.

#include "distributed/parties.hpp"

namespace netwatt {

/// Algorithm 3: each agent flattens its own demand.
Termination plan_decentralized(Parties& parties, Iterate& iterate);

/// Algorithm 6: each agent proposes its best reply to all others, and the coordinator chooses how
/// far each cluster moves towards its proposals.
Termination plan_cooperatively(Parties& parties, const StoppingRule& stop,
                               const DistributedOptions& options, Iterate& iterate);

/// Algorithm 9 with the step of corollary 6.3.3, or the fixed one of theorem 6.3.1.
Termination plan_by_dual_ascent(Parties& parties, const StoppingRule& stop,
                                const DistributedOptions& options, Iterate& iterate);

/// Section 6.3.2: dual ascent in which the proximal term is part of each agent's bill.
/// `options` must hold a negotiation with its `quadratic_price`.
Termination negotiate_prices(Parties& parties, const StoppingRule& stop,
                             const DistributedOptions& options, Iterate& iterate);

/// Algorithm 10. Without a coordinator it is the message passing of Kraning, Chu, Lavaei and Boyd,
/// "Dynamic network energy management via proximal message passing".
Termination plan_by_admm(Parties& parties, const StoppingRule& stop, Iterate& iterate);

/// Whether any plan balances, by ADMM without costs: `optimal` if one does, `infeasible` if prices
/// prove that none can, and `stalled` if neither shows.
Outcome seek_balance(Parties& parties, Iterate iterate);

}  // namespace netwatt
