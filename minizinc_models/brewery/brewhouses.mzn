% Each brewhouse brews in list order. `free` is its clock: it moves on with each brew, and otherwise stands.

array[HOUSE] of int: house_available_from;

function var int: brew_start(BATCH: b, HOUSE: h, BREW: k) = free[b, h, k] - cycle[h];

% A brewhouse that only opens after the horizon can make nothing.
constraint :: "list order"
  forall (b in BATCH, h in HOUSE) (
    free[b, h, 0] = if b = 1 then min(house_available_from[h], horizon) else free[b - 1, h, most_brews] endif /\
    (house_available_from[h] > horizon -> brews[b, h] = 0)
  );

% Any idle time before a brew serves for its wash.
constraint :: "one brew at a time"
  forall (b in BATCH, h in HOUSE, k in BREW) (
    free[b, h, k] >= free[b, h, k - 1] + wash[b, h, k] + cycle[h] * (k <= brews[b, h]) /\
    (k > brews[b, h] -> free[b, h, k] = free[b, h, k - 1])
  );

constraint :: "first and last brew"
  forall (b in BATCH) (
    start[b] = min([horizon] ++ [[horizon, brew_start(b, h, 1)][1 + (brews[b, h] > 0)] | h in HOUSE]) /\
    filled[b] = max([0] ++ [[0, free[b, h, most_brews]][1 + (brews[b, h] > 0)] | h in HOUSE])
  );
