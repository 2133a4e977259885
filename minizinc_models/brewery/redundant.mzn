% Constraints that the rules imply. They remove no plan, but let the solver see a dead end sooner.

% A surplus of one wort is work on top of the demand for the others.
constraint redundant_constraint(sum(made) = sum(product));

% After any batch, a brewhouse needs the time for all its later brews.
constraint redundant_constraint(
  forall (b in BATCH, h in HOUSE) (
    let { var int: later = sum (a in b..slots) (brews[a, h]) } in
    later > 0 -> free[b, h, 0] + cycle[h] * later <= brewing_end
  )
);

constraint redundant_constraint(
  until_transferred /\ slots > 0 ->
    (used[1] -> brewing_end + min([horizon] ++ fermentation) + transfer <= score)
);

% A wort that the batches so far leave short is brewed again, no earlier than the next batch starts.
constraint redundant_constraint(
  forall (w in dated, b in BATCH) (
    sum (a in 1..b - 1) ([0, product[a]][1 + has_left(a, w, completion[w])]) < demand[w] ->
      used[b] /\ start[b] + min(cycle) + fermentation[w] + transfer <= completion[w]
  )
);
