% What every shop has. A variant includes this file, then one more for each of its features.

include "variables.mzn";
include "jobs.mzn";
include "machines.mzn";
include "measures.mzn";
include "objective.mzn";
include "redundant.mzn";
include "names.mzn";
include "printing.mzn";
