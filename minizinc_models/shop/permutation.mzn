% Jobs never overtake each other: they have one ranking, and each machine follows it.

include "inverse.mzn";

bool: permutation;

set of int: RANKED = if permutation then JOB else {} endif;
array[RANKED] of var RANKED: job_at;  % the job at each position
array[RANKED] of var RANKED: rank;    % the position of each job

constraint :: "ranks"
  if card(RANKED) > 0 then inverse(job_at, rank) endif;

constraint :: "one order"
  forall (a, b in TASK where permutation /\ may_meet(a, b)) (ahead[a, b] -> rank[job[a]] < rank[job[b]]);

% Filling the positions from the front fixes the early times, which bound all the later ones.
ann: choose_permutation = int_search(job_at, input_order, indomain_min);
