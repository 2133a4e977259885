% The flexible job shop with energy and maintenance (Jones et al. 2023).
%
% A setup needs its job. A machine is serviced after a given amount of processing, and draws power from its
% first setup to its last operation. The paper minimises the distance from the origin of the flow time, the
% earliness and tardiness, and the energy.

include "shop/core.mzn";
include "shop/sequence.mzn";
include "shop/setups.mzn";
include "shop/maintenance.mzn";

solve
  :: seq_search([
    choose_machines, choose_orders, choose_neighbours, choose_windows, choose_times, choose_services
  ])
  minimize score;
