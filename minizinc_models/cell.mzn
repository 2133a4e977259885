% The flow-shop cell with skips (Toncovich, Rossit and Frutos).
%
% Jobs pass the machines in one common order. A job that skips a machine either bypasses it, and has no task
% there, or waits for its turn, as a task of duration 0. Jobs have release, supply and delivery times. The
% paper minimises the makespan and the tardiness.

include "shop/core.mzn";
include "shop/permutation.mzn";

constraint :: "no setups" forall (t in TASK) (setup[t] = 0);

solve
  :: seq_search([choose_permutation, choose_machines, choose_times])
  minimize score;
