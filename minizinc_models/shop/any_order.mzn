% A job of an open shop has its tasks in any order, but one at a time, from when that is taken to its end.

set of JOB: IN_ANY_ORDER;

test take_turns(TASK: a, TASK: b) = a < b /\ job[a] = job[b] /\ job[a] in IN_ANY_ORDER;

array[TASK, TASK] of var bool: has_job_first :: no_output;

constraint :: "one task at a time"
  forall (a, b in TASK) (
    if take_turns(a, b) then
      (has_job_first[a, b] -> end[a] <= taken[b]) /\ (not has_job_first[a, b] -> end[b] <= taken[a])
    else not has_job_first[a, b] endif
  );

array[int] of var bool: job_orders = [has_job_first[a, b] | a, b in TASK where take_turns(a, b)];
