"""The sheets of a problem and their columns. docs/spreadsheets.md explains them.

Scripts append rows to the sheets that we write, so a new column goes after those that were released.
"""

from cpmodels.formats.sheets import cells
from cpmodels.formats.sheets.columns import Column, Layout


def name_column(thing: str, aliases: str = "", *, required: bool = True) -> Column:
    spellings = f"{thing}s {thing}_name {thing}_id {thing}_no {thing}_number {aliases}"
    return Column(thing, cells.text, "name", spellings, required)


def _changeovers(name: str, owner: str, aliases: str) -> Layout:
    return Layout(
        name,
        (
            name_column(owner, required=False),
            Column("from", cells.text, aliases="from_family from_wort from_job before previous"),
            Column("to", cells.text, aliases="to_family to_wort to_job after next family wort"),
            Column("duration", cells.duration, aliases="time setup setup_time wash wash_time"),
        ),
        aliases,
    )


MACHINE = name_column("machine", "resource work_center work_centre")
_MACHINE_UNLESS_RESOURCE = MACHINE._replace(stand_in="resource")
_RESOURCE = Column("resource", cells.text, "name", "operator tool")
_AVAILABLE_FROM = Column("available_from", cells.instant)

SETTINGS = Layout(
    "settings",
    (
        Column("setting", cells.text, aliases="key name field parameter option", required=True),
        Column("value", cells.as_it_is),
    ),
    "setting",
)
COMMON_SETTINGS = (
    Column("version", cells.number),
    Column("kind", cells.word),
    Column("name", cells.text),
    Column("date_order", cells.word),
    Column("time_unit", cells.time_unit, aliases="unit"),
    Column("start", cells.day_and_time, aliases="plan_start start_date"),
)
THEN = Column("then", cells.measures, "objective.then")
SHOP_SETTINGS = (
    Column("permutation", cells.flag),
    Column("setup_mode", cells.word),
    Column("feed_buffer", cells.volume),
    Column("pausable", cells.flag),
    Column("combine", cells.word, "objective.combine"),
    Column("objective", cells.measure, "objective.weights"),
    THEN,
)
BREWERY_SETTINGS = (
    Column("transfer", cells.duration),
    Column("pace", cells.word),
    Column("objective", cells.word),
    Column("stop_duration", cells.duration, "stop.duration"),
    Column("stop_min_gap", cells.duration, "stop.min_gap"),
    Column("stop_max_gap", cells.duration, "stop.max_gap"),
    Column("stop_last", cells.instant, "stop.last"),
)

JOB_DETAILS = (
    Column("release", cells.instant, aliases="release_date release_time"),
    Column("due", cells.instant, aliases="due_date due_time due_by"),
    Column("deadline", cells.instant),
    Column("supply_time", cells.duration),
    Column("delivery_time", cells.duration),
    Column("tardiness_weight", cells.number),
    Column("earliness_weight", cells.number),
    Column("volume", cells.volume),
    Column("weight", cells.number, empty=cells.NOTHING),
    Column("after", cells.names, aliases="predecessor predecessors depends_on"),
    Column("route", cells.word, empty=cells.NOTHING),
)
JOBS = Layout(
    "jobs", (name_column("job", "name order"), Column("family", cells.text), *JOB_DETAILS), "job orders"
)
_PIECE_TIMES = " ".join(
    f"{time}_{piece}"
    for time in ("duration", "time", "run_time", "cycle_time", "sec", "seconds", "min", "minutes", "hours")
    for piece in ("per_piece", "per_pc", "per_unit", "per_part", "per_item", "each", "piece", "pc")
)
# These hold for a step, on whichever of its rows they stand.
STEP_DETAILS = (
    Column("family", cells.text),
    Column("setup", cells.duration, aliases="setup_time set_up set_up_time", empty=cells.NOTHING),
    Column(
        "min_wait",
        cells.duration,
        aliases="wait_after drying_time cooling_time curing_time",
        empty=cells.NOTHING,
    ),
    Column("earliest_start", cells.instant, empty=cells.NOTHING),
    Column("latest_start", cells.instant, empty=cells.NOTHING),
    Column("latest_end", cells.instant, aliases="latest_finish", empty=cells.NOTHING),
    Column("pausable", cells.flag, empty=cells.NOTHING - {"no", "false"}),
)
OPERATIONS = Layout(
    "operations",
    (
        name_column("job", "order"),
        Column("operation", cells.text, aliases="step op"),
        MACHINE._replace(stand_in="needs"),
        Column(
            "duration",
            cells.duration,
            aliases=f"time processing_time piece_time unit_time {_PIECE_TIMES}",
            required=True,
            per_piece=True,
        ),
        *STEP_DETAILS,
        Column("name", cells.text, aliases="operation_name op_name step_name"),
        Column("needs", cells.text, aliases="requires resources"),
        Column("consumes", cells.text),
        Column("produces", cells.text),
        Column("mode", cells.text),
        Column("cost", cells.money, empty=cells.NOTHING),
        Column("mode_needs", cells.text),
        Column("mode_consumes", cells.text),
    ),
    "operation routes routing",
)
# These are worked into the order and the durations of the operations, so they are read but not written.
SEQUENCE = Column(
    "sequence",
    cells.text,
    aliases="step op seq seq_no sequence_no sequence_number op_no op_number op_seq operation_no "
    "operation_number operation_sequence step_no step_number",
)
QUANTITY = Column("quantity", cells.number, aliases="qty order_qty order_quantity pieces pcs")
# These add to `needs`.
OTHER_NEEDS = (
    Column("operator", cells.text, aliases="operators worker workers crew"),
    Column("tool", cells.text, aliases="tools fixture mould mold"),
)
# So that one table can be a whole problem, the operations may carry their jobs' columns and some settings.
CARRIED_BY_JOB = (Column("job_family", cells.text, "family"), *JOB_DETAILS)
CARRIED_SETTINGS = (
    Column("plan_name", cells.text, "name"),
    Column("plan_start", cells.day_and_time, "start"),
    Column("time_unit", cells.time_unit),
    Column("permutation", cells.flag),
    Column("plan_pausable", cells.flag, "pausable"),
    Column("objective", cells.measure, "objective.weights"),
    THEN,
)
WIDE_OPERATIONS = OPERATIONS._replace(columns=(*OPERATIONS.columns, *CARRIED_BY_JOB, *CARRIED_SETTINGS))
MACHINES = Layout(
    "machines",
    (
        name_column("machine", "name resource"),
        _AVAILABLE_FROM,
        Column("power", cells.number),
        Column("usage_after", cells.duration, "usage_maintenance.after", "usage_maintenance_after"),
        Column("usage_duration", cells.duration, "usage_maintenance.duration", "usage_maintenance_duration"),
        Column("setup_needs", cells.text, aliases="setter setters"),
    ),
    "machine",
)
CAPACITY = Column("capacity", cells.number, aliases="count headcount quantity qty")
RESOURCES = Layout("resources", (name_column("resource", "name"), CAPACITY), "resource")
MATERIALS = Layout(
    "materials",
    (name_column("material", "name"), Column("stock", cells.number, aliases="on_hand in_stock quantity qty")),
    "material",
)
DELIVERY = (
    Column("time", cells.instant, aliases="date arrival delivery_date", required=True),
    Column("amount", cells.number, aliases="quantity qty", required=True),
)
DELIVERIES = Layout("deliveries", (name_column("material", "name"), *DELIVERY), "delivery")
LINK_DETAILS = (
    Column("kind", cells.link_kind, aliases="type"),
    Column("min_lag", cells.duration, "min", "min lag min_wait", empty=frozenset({"none", "-"})),
    Column("same_machine", cells.flag),
)
LINKS = Layout(
    "links",
    (
        Column("first_job", cells.text, aliases="first from from_job predecessor", required=True),
        Column("first_operation", cells.text, aliases="first_step from_operation from_step"),
        Column("second_job", cells.text, aliases="second to to_job successor", required=True),
        Column("second_operation", cells.text, aliases="second_step to_operation to_step"),
        *LINK_DETAILS,
    ),
    "link",
)
SETUPS = _changeovers(
    "setups",
    "machine",
    "setup changeover changeovers setup_times changeover_times setup_matrix changeover_matrix",
)
DOWNTIME = (Column("start", cells.instant, aliases="from"), Column("end", cells.instant, aliases="to until"))
WINDOW = (
    Column("earliest_start", cells.instant),
    Column("latest_start", cells.instant),
    Column("duration", cells.duration),
)
STOPS = Layout(
    "stops", (_MACHINE_UNLESS_RESOURCE, *DOWNTIME, *WINDOW, _RESOURCE, CAPACITY), "stop downtime maintenance"
)
SHIFT = (
    Column("days", cells.days, aliases="day weekdays", required=True),
    Column("start", cells.clock, aliases="from", required=True),
    Column("end", cells.clock, aliases="to until", required=True),
)
SHIFTS = Layout("shifts", (_MACHINE_UNLESS_RESOURCE, *SHIFT, _RESOURCE, CAPACITY), "shift")
OBJECTIVE = Layout(
    "objective",
    (
        Column("measure", cells.word, required=True),
        Column("weight", cells.number, required=True),
        Column("rank", cells.number),
    ),
    "objectives weights",
)
JOBS_AS_READ = JOBS._replace(columns=(*JOBS.columns, QUANTITY))
OPERATIONS_AS_READ = OPERATIONS._replace(columns=(*WIDE_OPERATIONS.columns, SEQUENCE, QUANTITY, *OTHER_NEEDS))
# A material's unit is the one that all its amounts are in, so it only informs.
MATERIALS_AS_READ = MATERIALS._replace(
    columns=(*MATERIALS.columns, Column("unit", cells.text, aliases="uom"))
)
SHOP_SHEETS = (
    JOBS_AS_READ,
    OPERATIONS_AS_READ,
    MACHINES,
    SETUPS,
    STOPS,
    SHIFTS,
    RESOURCES,
    MATERIALS_AS_READ,
    DELIVERIES,
    LINKS,
    OBJECTIVE,
)

WORTS = Layout(
    "worts",
    (
        name_column("wort", "name"),
        Column("demand", cells.volume, required=True),
        Column("yeast", cells.text, required=True),
        Column("fermentation", cells.duration, aliases="fermentation_time", required=True),
        Column("brewhouses", cells.names, aliases="brewhouse"),
        Column("due", cells.instant, aliases="due_date due_time due_by"),
    ),
    "wort",
)
BREWHOUSES = Layout(
    "brewhouses",
    (
        name_column("brewhouse", "name"),
        Column("cycle", cells.duration, aliases="cycle_time", required=True),
        Column("slow_cycle", cells.duration),
        Column("yield", cells.volume),
        _AVAILABLE_FROM,
        Column("short_wash_every", cells.number, "short_wash.every"),
        Column("short_wash_duration", cells.duration, "short_wash.duration"),
    ),
    "brewhouse",
)
TANKS = Layout(
    "tanks",
    (name_column("tank", "name"), Column("capacity", cells.volume, required=True), _AVAILABLE_FROM),
    "tank",
)
WASHES = _changeovers("washes", "brewhouse", "wash wash_times wash_matrix")
YEASTS = Layout(
    "yeasts", (name_column("yeast", "name"), Column("limit", cells.number, required=True)), "yeast_limits"
)
BREWHOUSE_SHIFTS = Layout("shifts", (name_column("brewhouse", "machine"), *SHIFT), "shift")
BREWERY_DOWNTIME = Layout(
    "downtime",
    (
        name_column("brewhouse", required=False),
        name_column("tank", required=False),
        *(column._replace(required=True) for column in DOWNTIME),
    ),
    "stops maintenance",
)
BREWERY_SHEETS = (WORTS, BREWHOUSES, TANKS, WASHES, YEASTS, BREWHOUSE_SHIFTS, BREWERY_DOWNTIME)
