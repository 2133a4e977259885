% Operations by name, for constraints of your own and for the printed schedule. Needs modes.mzn and lags.mzn.

array[TASK] of string: task_name;  % empty where it has none

function TASK: task_of(string: name, string: operation) =
  let { array[int] of TASK: found = [t | t in tasks_of(job_named(name)) where task_name[t] = operation] } in
  assert(length(found) = 1, name ++ " has no operation named " ++ operation, sum(found));

function string: shown_operation(TASK: t) =
  let { MODE: o = fix(mode[t]) } in
  if task_name[t] = "" then show(t - first_task[job[t]]) else task_name[t] endif ++
  if mode_number[o] >= 0 then " in mode \(mode_number[o])" else "" endif ++
  if mode_machine[o] in STAND_IN then "" else " on " ++ machine_name[mode_machine[o]] endif;
