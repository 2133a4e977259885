from .exact import solve_whole as solve_whole
from .idling import idle_at_best as idle_at_best
from .lagrangian import relax_capacities as relax_capacities
from .minizinc import solve_with_minizinc as solve_with_minizinc
from .own_constraints import impose as impose
from .own_constraints import record_constraints as record_constraints
from .repair import improve_by_lns as improve_by_lns
from .side_search import SideSearch as SideSearch
