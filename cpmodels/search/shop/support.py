"""What each heuristic is valid for. It stands apart from the kernels, so that asking loads no Numba."""

from cpmodels.core.shop.features import Support

BUILDER = Support(
    "the schedule builder and the dispatch rules",
    valid_for="flexible general_modes links resources setups permutation downtime maintenance deadlines "
    "feed_buffer frozen leading_jobs own_constraints caps distance makespan max_tardiness regular_sums "
    "earliness energy",
    not_for="max_lags",
)
ANNEALING = Support(
    "annealing over sequencings",
    valid_for="flexible resources setups permutation downtime maintenance deadlines feed_buffer frozen "
    "leading_jobs own_constraints caps distance makespan max_tardiness regular_sums earliness energy",
    not_for="general_modes links max_lags",
)
QUEUES = Support(
    "annealing over the queues of parallel machines",
    valid_for="flexible setups frozen own_constraints makespan max_tardiness regular_sums",
    not_for="general_modes links max_lags resources permutation downtime maintenance deadlines feed_buffer "
    "leading_jobs caps distance earliness energy",
)
TABU_SEARCH = Support(
    "tabu search",
    valid_for="flexible setups frozen own_constraints distance makespan",
    not_for="general_modes links max_lags resources permutation downtime maintenance deadlines feed_buffer "
    "leading_jobs caps max_tardiness regular_sums earliness energy",
)
FLOW_LINE = Support(
    "beam search and iterated greedy",
    valid_for="setups permutation frozen own_constraints makespan max_tardiness regular_sums",
    not_for="flexible general_modes links max_lags resources downtime maintenance deadlines feed_buffer "
    "leading_jobs caps distance earliness energy",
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
    valid_for="flexible setups permutation frozen own_constraints distance makespan max_tardiness regular_sums",
    not_for="general_modes links max_lags resources downtime maintenance deadlines feed_buffer leading_jobs "
    "caps earliness energy",
)
