% The objective: the end of the last brew, or of the last transfer.

bool: until_transferred;
int: score_limit;  % the slots hold every plan up to this score

var int: brewing_end = max([0] ++ filled);
var 0..score_limit: score;

constraint :: "score"
  score = if until_transferred then max([0] ++ transfer_end) else brewing_end endif;
