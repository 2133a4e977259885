% The general stop. One between two batches is enough: of several, only the last would have any effect.

bool: has_stops;
int: stop_duration;
int: min_gap;
int: max_gap;
int: last_stop;  % when the stop before the plan began; may be negative

% When the latest stop before the batch began.
array[0..slots] of var min(0, last_stop)..max(horizon, last_stop): stop_start;

constraint :: "latest stop"
  stop_start[0] = last_stop /\
  forall (b in BATCH) (
    if stop_before[b] then has_stops /\ used[b] /\ stop_start[b] >= 0
    else stop_start[b] = stop_start[b - 1] endif
  );

constraint :: "stops halt all brewhouses"
  forall (b in BATCH) (
    stop_before[b] ->
      forall (a in 1..b - 1) (filled[a] <= stop_start[b]) /\ stop_start[b] + stop_duration <= start[b]
  );

constraint :: "min gap"
  forall (b in BATCH) (stop_before[b] -> stop_start[b] >= stop_start[b - 1] + min_gap);

constraint :: "max gap"
  forall (b in BATCH where has_stops) (used[b] -> start[b] < stop_start[b] + max_gap);
