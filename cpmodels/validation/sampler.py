"""The random draws that the sample problems are made of."""

from random import Random
from typing import Any

Fields = dict[str, Any]


class Sampler(Random):
    """A problem's times all come in one unit, and have one chance of being 0."""

    def __init__(self, seed: str) -> None:
        super().__init__(seed)
        self.unit = self.choice([1, 1, 1, 1, 0.5, 0.1, 0.001])
        self.zero_chance = self.choice([0, 0, 0.15, 0.4])

    def chance(self, probability: float) -> bool:
        return self.random() < probability

    def time(self, least: int, most: int) -> float:
        return round(self.randint(least, most) * self.unit, 3)

    def length(self, most: int) -> float:
        return 0 if self.chance(self.zero_chance) else self.time(1, most)

    def some(self, names: list[str], most: int) -> list[str]:
        return self.sample(names, self.randint(1, min(most, len(names))))

    def features(self, **chances: float) -> set[str]:
        return {feature for feature, probability in chances.items() if self.chance(probability)}

    def table(self, names: list[str]) -> Fields:
        """Setups or washes. Their long and missing entries break the triangle inequality."""

        def row() -> dict[str, float]:
            return {name: self.length(self.choice([2, 8])) for name in names if self.chance(0.85)}

        return {"initial": row(), "between": {name: row() for name in names}}
