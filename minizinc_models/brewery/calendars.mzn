% Shifts and downtime, as the windows in which each brewhouse is open. Each one's windows are listed in order.

set of HOUSE: with_calendar;  % the others are always open
int: windows;
array[1..windows] of HOUSE: window_house;
array[1..windows] of int: opens;
array[1..windows] of int: closes;

array[HOUSE] of set of int: windows_of = [{i | i in 1..windows where window_house[i] = h} | h in HOUSE];

% Even a brew that takes no time starts at an open moment.
array[HOUSE] of set of int: open_for_brew =
  [array_union([opens[i]..closes[i] - max(1, cycle[h]) | i in windows_of[h]]) | h in HOUSE];

% The working time, and the closed time, before each window.
array[1..windows] of int: worked_before =
  [sum (j in windows_of[window_house[i]] where j < i) (closes[j] - opens[j]) | i in 1..windows];
array[1..windows] of int: break_before =
  [opens[i] - max([0] ++ [closes[j] | j in windows_of[window_house[i]] where j < i]) | i in 1..windows];

% From a moment to the working time before it, and back to the open moment with that much before it.
function var int: worked(HOUSE: h, var int: moment) =
  sum (i in windows_of[h]) (max(0, min(moment, closes[i]) - opens[i]));
function var int: moment_after(HOUSE: h, var int: work) =
  work + sum (i in windows_of[h]) (break_before[i] * (work >= worked_before[i]));

constraint :: "brews lie in working time"
  forall (b in BATCH, h in with_calendar, k in BREW) (
    k <= brews[b, h] -> brew_start(b, h, k) in open_for_brew[h]
  );

constraint :: "washes take working time"
  forall (b in BATCH, h in with_calendar, k in BREW) (
    wash[b, h, k] > 0 -> brew_start(b, h, k) >= moment_after(h, worked(h, free[b, h, k - 1]) + wash[b, h, k])
  );
