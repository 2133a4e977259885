% An objective's `then` is solved one sum at a time. Each objective before the present one has a ceiling, the
% score that it has reached, so the present one only breaks its ties.

int: ceilings;
set of int: CEILING = 1..ceilings;
array[CEILING, MEASURE] of int: ceiling_weight;
array[CEILING] of bool: ceiling_squared;
array[CEILING] of int: ceiling;

test matters(MEASURE: z) = counts(z) \/ exists (c in CEILING) (ceiling_weight[c, z] > 0);

function var int: ceiling_term(CEILING: c, MEASURE: z) =
  let {
    int: most = if ceiling_squared[c] then floor(sqrt(ceiling[c])) else ceiling[c] endif;
    var 0..most: weighted = ceiling_weight[c, z] * measured(z);
  } in if ceiling_squared[c] then weighted * weighted else weighted endif;

constraint :: "ceilings"
  forall (c in CEILING) (sum (z in MEASURE where ceiling_weight[c, z] > 0) (ceiling_term(c, z)) <= ceiling[c]);
