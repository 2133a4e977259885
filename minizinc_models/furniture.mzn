% The furniture plant's machining centre (Toncovich).
%
% Machines stand in series, a job may skip some, and each machine has its own order. A setup needs its job.
% Jobs that have arrived wait in a feed buffer of limited volume, so a problem can be infeasible. The paper
% minimises the deviation of five measures from their ideals. Two reward waiting, so machines may idle.

include "shop/core.mzn";
include "shop/sequence.mzn";
include "shop/setups.mzn";
include "shop/feed_buffer.mzn";

solve
  :: seq_search([choose_machines, choose_orders, choose_neighbours, choose_times])
  minimize score;
