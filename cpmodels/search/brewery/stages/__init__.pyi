from .exact import solve_whole as solve_whole
from .minizinc import solve_with_minizinc as solve_with_minizinc
from .own_constraints import admit as admit
from .own_constraints import mend_greedy_plan as mend_greedy_plan
from .own_constraints import own_block as own_block
from .repair import improve_by_lns as improve_by_lns
from .starts import run_annealing as run_annealing
from .starts import run_grasp as run_grasp
