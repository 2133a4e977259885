% A plain shop with any mix of features. A feature that the data does not use constrains nothing.

include "shop/core.mzn";
include "shop/sequence.mzn";
include "shop/setups.mzn";
include "shop/permutation.mzn";
include "shop/feed_buffer.mzn";
include "shop/maintenance.mzn";

solve
  :: seq_search([
    choose_permutation, choose_machines, choose_orders, choose_neighbours,
    choose_windows, choose_times, choose_services
  ])
  minimize score;
