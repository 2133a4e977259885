% The brewery (Sáenz-Alanís 2015, chapter 4).
%
% A plan is a list of batches. Each fills a tank with a single wort, from one or more brewhouses.
% It ferments, then leaves over the single transfer line. Brewhouses need washes and a recurring general stop,
% and a yeast may only be used so many times in a row. Brewhouses have working hours, and tanks downtime.
% The plan meets the demand as early as it can, or with the least tardiness.

include "brewery/variables.mzn";
include "brewery/batches.mzn";
include "brewery/brewhouses.mzn";
include "brewery/washes.mzn";
include "brewery/calendars.mzn";
include "brewery/tanks.mzn";
include "brewery/yeast.mzn";
include "brewery/stops.mzn";
include "brewery/objective.mzn";
include "brewery/redundant.mzn";
include "brewery/names.mzn";
include "brewery/printing.mzn";

% Settle the list from the front. After that, only the order on the transfer line is a real choice.
solve
  :: seq_search([
    seq_search([
      int_search([wort[b], stop_before[b]], input_order, indomain_min),
      int_search([tank[b]], input_order, indomain_min),
      int_search([brews[b, h] | h in HOUSE], input_order, indomain_median),
      bool_search([has_left(b, w, completion[w]) | w in dated], input_order, indomain_max)
    ])
    | b in BATCH
  ] ++ [
    int_search(transfer_start, smallest, indomain_split),
    int_search(array1d(free) ++ array1d(stop_start) ++ completion, input_order, indomain_split)
  ])
  minimize score;
