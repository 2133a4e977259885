% The objective, as a whole number: the score.
%
% For `sum`, it adds up the weighted measures. `deviation` is the same but for a constant, once each weight
% is divided by its measure's ideal. For `distance` each term is squared, and the root is left to the output.

array[MEASURE] of int: weight;
bool: squared;
int: score_limit;  % a known schedule's score less 1, or the most that the solver can count

array[MEASURE] of bool: capped;  % a Pareto front is traced by capping one measure and minimising another
array[MEASURE] of int: cap;

test counts(MEASURE: z) = weight[z] > 0;

int: term_limit = if squared then floor(sqrt(score_limit)) else score_limit endif;
array[MEASURE] of var 0..term_limit: term;
var 0..score_limit: score;

constraint :: "terms"
  forall (z in MEASURE) (term[z] = if counts(z) then weight[z] * measured(z) else 0 endif);

constraint :: "score"
  score = sum (z in MEASURE) (if squared then term[z] * term[z] else term[z] endif);

constraint :: "caps"
  forall (z in MEASURE where capped[z]) (measured(z) <= cap[z]);
