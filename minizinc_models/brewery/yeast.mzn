% A yeast may only be used for so many batches in a row.

int: yeasts;
array[WORT] of 1..yeasts: yeast;
array[1..yeasts] of int: yeast_limit;  % the number of slots for a yeast without one

constraint :: "yeast limits"
  forall (y in 1..yeasts, first in 1..slots - yeast_limit[y]) (
    exists (b in first..first + yeast_limit[y]) (lookup(yeast, wort[b]) != y)
  );
