% The measures that every shop has. plain.mzn or weights.mzn lists them as MEASURE, and defines `measured`.

array[JOB] of int: release;
set of JOB: DATED;  % the jobs that have a due date
array[JOB] of int: due;
array[JOB] of int: tardiness_weight;
array[JOB] of int: earliness_weight;
array[MACHINE] of int: power;

function var int: late_by(JOB: j) = max(0, completion[j] - due[j]);
function var int: early_by(JOB: j) = max(0, due[j] - completion[j]);

% How long the machine is switched on, setups and pauses included; 0 if it has no work.
function var int: running_time(MACHINE: m) =
  let {
    set of TASK: candidates = {t | t in TASK where m in eligible[t]};
    var TIME: on = min([horizon] ++ [[horizon, setup_start[t]][1 + (machine[t] = m)] | t in candidates]);
    var TIME: off = max([0] ++ [[0, end[t]][1 + (machine[t] = m)] | t in candidates]);
  } in max(0, off - on);

% A function, so that a measure that nobody asks for costs nothing.
function var int: unweighted_measure(MEASURE: z) =
  if z = makespan then max([0] ++ completion)
  elseif z = completion_time then sum(completion)
  elseif z = flow_time then sum (j in JOB) (completion[j] - release[j])
  elseif z = tardiness then sum (j in DATED) (tardiness_weight[j] * late_by(j))
  elseif z = earliness then sum (j in DATED) (earliness_weight[j] * early_by(j))
  elseif z = earliness_tardiness then measured(earliness) + measured(tardiness)
  elseif z = max_tardiness then max([0] ++ [late_by(j) | j in DATED])
  elseif z = tardy_jobs then sum (j in DATED) (completion[j] > due[j])
  elseif z = early_jobs then sum (j in DATED) (completion[j] < due[j])
  elseif z = setup_time then sum(setup)
  else sum (m in MACHINE where power[m] > 0) (power[m] * running_time(m))
  endif;
