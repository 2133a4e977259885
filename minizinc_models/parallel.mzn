% Parallel machines with sequence-dependent setups (Ribas, Companys and Mateo 2009).
%
% Each job is one operation, on any of the machines. Its setup depends on the job directly before it, and may
% be done before the job arrives. The paper minimises a weighted sum of tardiness and flow time.

include "shop/core.mzn";
include "shop/sequence.mzn";
include "shop/setups.mzn";

solve
  :: seq_search([choose_machines, choose_orders, choose_neighbours, choose_times])
  minimize score;
