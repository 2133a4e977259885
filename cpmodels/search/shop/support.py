"""What each heuristic is valid for. It stands apart from the kernels, so that asking loads no Numba."""

from cpmodels.core.shop.features import Support

BUILDER = Support(
    "the schedule builder and the dispatch rules",
    valid_for="flexible general_modes links resources setups permutation downtime maintenance deadlines "
    "feed_buffer frozen leading_jobs own_constraints caps distance makespan max_tardiness regular_sums "
    "earliness energy",
    not_for="max_lags",
)
JOB_ORDER = Support(
    "annealing over the order of jobs, and the priority rules",
    valid_for="flexible general_modes resources setups permutation downtime maintenance deadlines "
    "feed_buffer frozen leading_jobs own_constraints caps distance makespan max_tardiness "
    "regular_sums earliness energy",
    not_for="links max_lags",
)
TASKS = Support(
    "annealing over tasks",
    valid_for="flexible links resources setups downtime maintenance deadlines feed_buffer frozen "
    "own_constraints caps distance makespan max_tardiness regular_sums earliness energy",
    not_for="general_modes max_lags permutation leading_jobs",
)
QUEUES = Support(
    "annealing over the queues of one stage",
    valid_for="flexible setups downtime deadlines frozen own_constraints makespan max_tardiness "
    "regular_sums earliness",
    not_for="general_modes links max_lags resources permutation maintenance feed_buffer leading_jobs "
    "caps distance energy",
)

# The special kernels state all that these have.
TABU_SEARCH = Support(
    "tabu search",
    valid_for="flexible setups frozen own_constraints distance makespan max_tardiness",
    not_for="general_modes links max_lags resources permutation downtime maintenance deadlines feed_buffer "
    "leading_jobs caps regular_sums earliness energy",
)
TABU_ON_SUMS = Support(
    "tabu search for sums over jobs",
    valid_for="flexible frozen own_constraints regular_sums",
    not_for="general_modes links max_lags resources setups permutation downtime maintenance deadlines "
    "feed_buffer leading_jobs caps distance makespan max_tardiness earliness energy",
)
FLOW_LINE = Support(
    "beam search and iterated greedy",
    valid_for="setups permutation frozen own_constraints makespan max_tardiness regular_sums",
    not_for="flexible general_modes links max_lags resources downtime maintenance deadlines feed_buffer "
    "leading_jobs caps distance earliness energy",
)

# They are worth a turn on these too. They then leave some rules out, which the builder adds to their results.
TABU_ON_A_MAXIMUM = Support(
    "tabu search for the makespan or the worst tardiness",
    valid_for="flexible setups downtime maintenance deadlines feed_buffer frozen own_constraints "
    "distance makespan max_tardiness",
    not_for="general_modes links max_lags resources permutation leading_jobs caps regular_sums "
    "earliness energy",
)
PASSING = Support(
    "insertion with passing, without some rules",
    valid_for="downtime maintenance deadlines feed_buffer frozen own_constraints distance makespan "
    "max_tardiness",
    not_for="flexible general_modes links max_lags resources setups permutation leading_jobs caps "
    "regular_sums earliness energy",
)
TABU_NEARLY_ON_SUMS = Support(
    "tabu search for sums, without some rules",
    valid_for="flexible setups downtime maintenance deadlines feed_buffer frozen own_constraints "
    "regular_sums",
    not_for="general_modes links max_lags resources permutation leading_jobs caps distance makespan "
    "max_tardiness earliness energy",
)
NEARLY_A_LINE = Support(
    "the searches along a line of stages, without some rules",
    valid_for="flexible setups permutation downtime maintenance deadlines feed_buffer frozen "
    "own_constraints distance makespan max_tardiness regular_sums earliness energy",
    not_for="general_modes links max_lags resources leading_jobs caps",
)

THESIS_ALNS = Support(
    "the thesis's ALNS",
    valid_for="flexible frozen own_constraints distance makespan",
    not_for="general_modes links max_lags resources setups permutation downtime maintenance deadlines "
    "feed_buffer leading_jobs caps max_tardiness regular_sums earliness energy",
)
PASA_AND_GA = Support(
    "the papers' annealing and genetic algorithm",
    valid_for="flexible resources setups permutation downtime maintenance deadlines feed_buffer frozen "
    "leading_jobs own_constraints caps distance makespan max_tardiness regular_sums earliness energy",
    not_for="general_modes links max_lags",
)
PARALLEL_RULES = Support(
    "the parallel-machine paper's rules",
    valid_for="flexible setups permutation frozen own_constraints distance makespan max_tardiness "
    "regular_sums",
    not_for="general_modes links max_lags resources downtime maintenance deadlines feed_buffer leading_jobs "
    "caps earliness energy",
)
