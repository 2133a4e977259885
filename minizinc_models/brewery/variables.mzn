% The decisions of a brewery. The list has a fixed number of slots, of which a plan uses the first few.
% Times and quantities are whole steps, and intervals are half-open.

int: worts;
int: houses;
int: tanks;
int: slots;
int: horizon;  % nothing happens later

set of int: WORT = 1..worts;
set of int: HOUSE = 1..houses;
set of int: TANK = 1..tanks;
set of int: BATCH = 1..slots;
set of int: TIME = 0..horizon;

array[TANK] of int: capacity;  % in brews
array[HOUSE] of int: cycle;

int: most_brews = max([1] ++ capacity);
set of int: BREW = 1..most_brews;

% An unused slot has wort 0, tank 0 and no brews.
array[BATCH] of var 0..worts: wort;
array[BATCH] of var 0..tanks: tank;
array[BATCH, HOUSE] of var 0..most_brews: brews;
array[BATCH] of var bool: stop_before;
array[BATCH] of var bool: used = [wort[b] > 0 | b in BATCH];

% When the brewhouse has finished that many brews of the batch, and the wash before each.
array[BATCH, HOUSE, 0..most_brews] of var TIME: free;
array[BATCH, HOUSE, BREW] of var TIME: wash;

array[BATCH] of var TIME: start;   % of its first brew
array[BATCH] of var TIME: filled;  % the end of its last brew
array[BATCH] of var TIME: transfer_start;

% The value that an array has for a batch's wort or tank, or 0 in an unused slot.
function var int: lookup(array[int] of int: values, var int: index) = ([0] ++ values)[index + 1];
