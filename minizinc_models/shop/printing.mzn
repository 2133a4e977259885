% The schedule and its objective, in the user's names and units.

float: score_unit;
float: score_offset;

output [
  job_name[job[t]] ++ " operation " ++ shown_operation(t) ++ ": " ++
  if fix(setup[t]) > 0 then "setup from " ++ show_time(setup_start[t]) ++ ", " else "" endif ++
  show_time(start[t]) ++ " to " ++ show_time(end[t]) ++ "\n"
  | t in TASK
] ++ [
  "objective = " ++
  show_float(0, 6, score_offset + score_unit * if squared then sqrt(fix(score)) else fix(score) endif) ++ "\n"
];
