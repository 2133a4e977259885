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
