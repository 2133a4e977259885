"""What work needs besides a machine: resources, which it holds, and materials, which it uses up."""

from pydantic import field_validator

from cpmodels.base.fields import Frozen, Instant, Name, Quantity
from cpmodels.base.shifts import Downtime, Shift


class ResourceShift(Shift):
    """A resource's shift. `capacity` holds during it, in place of the resource's own."""

    capacity: Quantity | None = None


class ResourceDowntime(Downtime):
    """A span in which `capacity` holds in place of the usual. Time between shifts stays closed."""

    capacity: Quantity = 0


class Resource(Frozen):
    """People or tools that operations and setups share."""

    name: Name
    capacity: Quantity = 1
    shifts: tuple[ResourceShift, ...] = ()
    downtime: tuple[ResourceDowntime, ...] = ()

    @field_validator("shifts", "downtime", mode="before")
    @classmethod
    def _may_be_a_machines(cls, spans: object) -> object:
        if not isinstance(spans, list | tuple):
            return spans
        return [dict(span) if isinstance(span, Shift | Downtime) else span for span in spans]

    def capacity_in(self, shift: ResourceShift) -> float:
        return self.capacity if shift.capacity is None else shift.capacity

    @property
    def peak(self) -> float:
        """The most capacity that it ever has."""
        usual = max(map(self.capacity_in, self.shifts), default=self.capacity)
        return max([usual, *(stop.capacity for stop in self.downtime)])


class Delivery(Frozen):
    """An amount of a material that comes in."""

    time: Instant
    amount: Quantity


class Material(Frozen):
    """A stock that operations draw on and add to. It is never negative."""

    name: Name
    stock: Quantity = 0
    deliveries: tuple[Delivery, ...] = ()
