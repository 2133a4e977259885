% What a batch is, and how many are needed.

array[WORT] of int: demand;
array[WORT] of set of HOUSE: made_on;
array[HOUSE] of int: yield;

constraint :: "used slots come first"
  forall (b in BATCH) (used[b] <-> tank[b] > 0) /\
  forall (b in 2..slots) (used[b] -> used[b - 1]);

constraint :: "a batch fills its tank"
  forall (b in BATCH) (sum (h in HOUSE) (brews[b, h]) = lookup(capacity, tank[b]));

constraint :: "brewhouses suit the wort"
  forall (b in BATCH, h in HOUSE) (brews[b, h] > 0 -> wort[b] in {w | w in WORT where h in made_on[w]});

constraint :: "starts never decrease"
  forall (b in 2..slots) (used[b] -> start[b - 1] <= start[b]);

int: largest_batch = most_brews * max([0] ++ yield);
array[BATCH] of var 0..largest_batch: product = [sum (h in HOUSE) (yield[h] * brews[b, h]) | b in BATCH];
array[WORT] of var int: made = [sum (b in BATCH) ([0, product[b]][1 + (wort[b] = w)]) | w in WORT];

constraint :: "demand"
  forall (w in WORT) (made[w] >= demand[w]);
