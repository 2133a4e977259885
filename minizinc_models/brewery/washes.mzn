% The wash before each brew: for a change of wort, or else a short one after every few brews.

% What a brewhouse last held, if no wort: nothing yet, or nothing since a general stop.
int: fresh = worts + 1;
int: clean = worts + 2;

array[HOUSE, 1..clean, WORT] of int: change_wash;
array[HOUSE] of int: short_wash_every;  % 0 for a line with two trains
array[HOUSE] of int: short_wash;

% As a batch begins: what the brewhouse holds, and how many brews of the batch's wort it has made in a row.
array[BATCH, HOUSE] of var 1..clean: holds;
array[BATCH, HOUSE] of var 0..slots * most_brews: in_a_row;
array[BATCH, HOUSE] of var 0..slots * most_brews: in_a_row_after;

constraint :: "last wort"
  forall (b in BATCH, h in HOUSE) (
    holds[b, h] =
      if stop_before[b] then clean
      elseif b = 1 then fresh
      elseif brews[b - 1, h] > 0 then wort[b - 1]
      else holds[b - 1, h] endif
  );

constraint :: "brews in a row"
  forall (b in BATCH, h in HOUSE) (
    let { var int: so_far = if b = 1 then 0 else in_a_row_after[b - 1, h] endif } in
    in_a_row[b, h] = so_far * (holds[b, h] = wort[b]) /\
    in_a_row_after[b, h] = if brews[b, h] > 0 then in_a_row[b, h] + brews[b, h] else so_far endif
  );

constraint :: "washes"
  forall (b in BATCH, h in HOUSE, k in BREW) (
    let { var int: before = in_a_row[b, h] + k - 1 } in
    wash[b, h, k] =
      if k > brews[b, h] then 0
      elseif before = 0 then change_wash[h, holds[b, h], max(1, wort[b])]
      elseif short_wash_every[h] = 0 then 0
      else short_wash[h] * (before mod short_wash_every[h] = 0) endif
  );
