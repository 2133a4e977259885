% The flexible job shop (Sáenz-Alanís 2015, chapter 3).
%
% Each job is a chain of operations, and each operation runs on one of several machines, for a time that
% depends on the machine. A machine does one thing at a time. The paper minimises the makespan.

include "shop/core.mzn";

constraint :: "no setups" forall (t in TASK) (setup[t] = 0);

solve
  :: seq_search([choose_machines, choose_orders, choose_times])
  minimize score;
