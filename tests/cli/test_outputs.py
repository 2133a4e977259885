from pathlib import Path

import pytest

from cpmodels.cli.actions.outputs import OutputFiles
from cpmodels.formats.reading import read_result
from tests.report import plans

SHOP, RESULT = plans.workshop()


def files(outputs, time_limit):
    return OutputFiles(SHOP, [Path(name) for name in outputs], [Path("shop.json")], time_limit)


def written():
    return {path.name for path in Path().iterdir()} - {"shop.json"}


@pytest.mark.parametrize(
    ("outputs", "time_limit", "kept"),
    [
        (["plan.png", "plan.xlsx", "plan.json"], 10, {"plan.json"}),
        (["plan.csv"], 600, {"plan.csv"}),
        (["plan.html"], 600, {"shop.best.json"}),
        ([], 600, {"shop.best.json"}),
        ([], 10, set()),
    ],
)
def test_a_checkpoint_goes_where_it_can_be_read_back(outputs, time_limit, kept):
    output = files(outputs, time_limit)
    for _ in range(2):
        output.checkpoint(RESULT)
    assert written() == kept
    assert all(
        set(read_result(name, SHOP).schedule.operations) == set(RESULT.schedule.operations) for name in kept
    )


@pytest.mark.parametrize(
    ("seconds", "printed_whole", "kept"),
    [(600, False, {"shop.best.json"}), (600, True, set()), (2, False, set())],
)
def test_the_spare_stays_only_as_the_sole_copy_of_a_long_search(seconds, printed_whole, kept):
    output = files([], 600)
    output.checkpoint(RESULT)
    output.finish(RESULT.model_copy(update={"seconds": seconds}), printed_whole)
    assert written() == kept
