% Jobs, machines and tasks by name, for constraints of your own.

include "../units.mzn";

array[JOB] of string: job_name;
array[MACHINE] of string: machine_name;

function JOB: job_named(string: name) = index_named("job", job_name, name);
function MACHINE: machine_named(string: name) = index_named("machine", machine_name, name);

% Operations count from 0 within their job, as in a result file.
function TASK: task_of(string: name, int: operation) =
  let { JOB: j = job_named(name); int: t = first_task[j] + operation } in
  assert(t in first_task[j]..last_task[j], name ++ " has no operation \(operation)", t);
