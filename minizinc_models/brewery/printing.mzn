% The plan and its objective, in the user's names and units.

output [
  if fix(stop_before[b]) then "general stop at " ++ show_time(stop_start[b]) ++ "\n" else "" endif ++
  wort_name[fix(wort[b])] ++ " in " ++ tank_name[fix(tank[b])] ++ ", leaves at " ++
  show_time(transfer_start[b]) ++ "\n" ++
  concat([
    "  brew on " ++ house_name[h] ++ " at " ++ show_time(fix(free[b, h, k]) - cycle[h]) ++ "\n"
    | h in HOUSE, k in 1..fix(brews[b, h])
  ])
  | b in BATCH where fix(wort[b]) > 0
] ++ ["objective = " ++ show_time(score) ++ "\n"];
