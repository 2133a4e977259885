from .exact import solve_whole as solve_whole
from .idling import idle_at_best as idle_at_best
from .lagrangian import relax_capacities as relax_capacities
from .minizinc import solve_with_minizinc as solve_with_minizinc
from .own_constraints import admit as admit
from .own_constraints import own_block as own_block
from .repair import improve_by_lns as improve_by_lns
