% The objective: the end of the last brew or of the last transfer, or the worts' tardiness.

bool: until_transferred;
bool: by_tardiness;
int: score_limit;  % the slots hold every plan up to this score
set of WORT: dated;  % those in demand whose due date counts
array[WORT] of int: due;

var int: brewing_end = max([0] ++ filled);
array[WORT] of var 0..horizon + transfer: completion;  % 0 for a wort that is not dated
var 0..score_limit: score;

% Whether a batch of that wort has left its tank by then, and how much of the wort has.
function var bool: has_left(BATCH: b, WORT: w, var int: moment) = wort[b] = w /\ transfer_end[b] <= moment;
function var int: delivered(WORT: w, var int: moment) =
  sum (b in BATCH) ([0, product[b]][1 + has_left(b, w, moment)]);

constraint :: "completion"
  forall (w in WORT) (
    if w in dated then delivered(w, completion[w]) >= demand[w] /\ delivered(w, completion[w] - 1) < demand[w]
    else completion[w] = 0 endif
  );

constraint :: "score"
  score =
    if by_tardiness then sum (w in dated) (max(0, completion[w] - due[w]))
    elseif until_transferred then max([0] ++ transfer_end)
    else brewing_end endif;
