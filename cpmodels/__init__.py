"""Constraint-programming models for production scheduling.

The names listed here, and the constructors in `cpmodels.variants`, are the public interface. They load
on first use, so that the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cpmodels.brewery.data import Brewery as Brewery
    from cpmodels.brewery.data import Brewhouse as Brewhouse
    from cpmodels.brewery.data import GeneralStop as GeneralStop
    from cpmodels.brewery.data import ShortWash as ShortWash
    from cpmodels.brewery.data import Tank as Tank
    from cpmodels.brewery.data import Wort as Wort
    from cpmodels.brewery.schedule import Batch as Batch
    from cpmodels.brewery.schedule import Brew as Brew
    from cpmodels.brewery.schedule import BreweryPlan as BreweryPlan
    from cpmodels.brewery.schedule import PlannedStop as PlannedStop
    from cpmodels.checking import check as check
    from cpmodels.cpsat.brewery.view import BatchVariables as BatchVariables
    from cpmodels.cpsat.brewery.view import BreweryVariables as BreweryVariables
    from cpmodels.cpsat.shop.named import JobVariables as JobVariables
    from cpmodels.cpsat.shop.named import MachineVariables as MachineVariables
    from cpmodels.cpsat.shop.named import NamedModel as NamedModel
    from cpmodels.cpsat.shop.named import OperationVariables as OperationVariables
    from cpmodels.cpsat.shop.named import cpsat_model as cpsat_model
    from cpmodels.dates import date_of as date_of
    from cpmodels.dates import time_of as time_of
    from cpmodels.errors import InputError as InputError
    from cpmodels.examples import example as example
    from cpmodels.fields import Setups as Setups
    from cpmodels.formats.reading import read as read
    from cpmodels.formats.reading import read_result as read_result
    from cpmodels.front import Front as Front
    from cpmodels.front_writing import write_front as write_front
    from cpmodels.report.display import gantt as gantt
    from cpmodels.report.display import html_report as html_report
    from cpmodels.result import Conflict as Conflict
    from cpmodels.result import Progress as Progress
    from cpmodels.result import Result as Result
    from cpmodels.result import Stage as Stage
    from cpmodels.search.pareto.solving import pareto as pareto
    from cpmodels.search.solving import solve as solve
    from cpmodels.shop.data import Downtime as Downtime
    from cpmodels.shop.data import Job as Job
    from cpmodels.shop.data import Machine as Machine
    from cpmodels.shop.data import MaintenanceWindow as MaintenanceWindow
    from cpmodels.shop.data import Objective as Objective
    from cpmodels.shop.data import Operation as Operation
    from cpmodels.shop.data import Shift as Shift
    from cpmodels.shop.data import Shop as Shop
    from cpmodels.shop.data import UsageMaintenance as UsageMaintenance
    from cpmodels.shop.schedule import Maintenance as Maintenance
    from cpmodels.shop.schedule import Schedule as Schedule
    from cpmodels.shop.schedule import ScheduledOperation as ScheduledOperation
    from cpmodels.validation.findings import Validation as Validation
    from cpmodels.validation.sweep import validate_random as validate_random
    from cpmodels.validation.validating import validate as validate
    from cpmodels.verdict import Verdict as Verdict
    from cpmodels.verdict import Violation as Violation
    from cpmodels.writing import write as write

__version__ = "0.1.0"

_HOMES = {
    "brewery.data": "Brewery Brewhouse GeneralStop ShortWash Tank Wort",
    "brewery.schedule": "Batch Brew BreweryPlan PlannedStop",
    "checking": "check",
    "cpsat.brewery.view": "BatchVariables BreweryVariables",
    "cpsat.shop.named": "JobVariables MachineVariables NamedModel OperationVariables cpsat_model",
    "dates": "date_of time_of",
    "errors": "InputError",
    "examples": "example",
    "fields": "Setups",
    "formats.reading": "read read_result",
    "front": "Front",
    "front_writing": "write_front",
    "report.display": "gantt html_report",
    "result": "Conflict Progress Result Stage",
    "search.pareto.solving": "pareto",
    "search.solving": "solve",
    "shop.data": "Downtime Job Machine MaintenanceWindow Objective Operation Shift Shop UsageMaintenance",
    "shop.schedule": "Maintenance Schedule ScheduledOperation",
    "validation.findings": "Validation",
    "validation.sweep": "validate_random",
    "validation.validating": "validate",
    "verdict": "Verdict Violation",
    "writing": "write",
}
_HOME_OF = {name: module for module, names in _HOMES.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted(_HOME_OF)

    def __getattr__(name: str) -> Any:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'cpmodels' has no attribute {name!r}")
        return getattr(import_module(f"cpmodels.{_HOME_OF[name]}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
