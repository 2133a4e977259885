"""The error that bad input raises."""


class InputError(ValueError):
    """A file, problem or option cannot be used. Each line names a place and a cause."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(self.faults)
