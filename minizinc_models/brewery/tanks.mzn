% Fermentation, the transfer line, and the tanks.

include "disjunctive.mzn";

array[WORT] of int: fermentation;
array[TANK] of int: tank_available_from;
int: transfer;

int: downtimes;
array[1..downtimes] of TANK: down_tank;
array[1..downtimes] of int: down_start;
array[1..downtimes] of int: down_end;

array[BATCH] of var int: transfer_end = [transfer_start[b] + transfer * used[b] | b in BATCH];

constraint :: "unused slots do not leave"
  forall (b in BATCH) (used[b] \/ transfer_start[b] = 0);

constraint :: "fermentation"
  forall (b in BATCH) (transfer_start[b] >= filled[b] + lookup(fermentation, wort[b]));

constraint :: "one transfer at a time"
  if slots > 1 /\ transfer > 0 then
    disjunctive(transfer_start, [transfer * used[b] | b in BATCH])
  endif;

constraint :: "tank available from"
  forall (b in BATCH) (start[b] >= lookup(tank_available_from, tank[b]));

constraint :: "tanks are empty in downtime"
  forall (b in BATCH, d in 1..downtimes) (
    tank[b] = down_tank[d] -> transfer_end[b] <= down_start[d] \/ start[b] >= down_end[d]
  );

% Starts never decrease, so of two batches in one tank, the one listed first has it first.
constraint :: "one batch in a tank"
  forall (a, b in BATCH where a < b) (used[b] /\ tank[a] = tank[b] -> transfer_end[a] <= start[b]);
