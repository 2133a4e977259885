import asyncio

import pytest

from cpmodels import InputError
from tests.brewery.plants import plant, wort
from tests.minizinc.shops import by_minizinc, job, shop

SHOP = shop(job("A ::add_to_output", {"M": 2}))
LATE = "constraint start[1] >= 5;"


@pytest.mark.parametrize("problem", [SHOP, plant([wort("A", 2)])], ids=["shop", "brewery"])
@pytest.mark.parametrize(
    "text",
    [
        "var 0..1: extra :: add_to_output;",
        "var int: extra ::\n add_to_output = start[1];",
        "var 0..1: extra :: output;",
        'output ["first: \\(start[1])\\n"];',
        'output :: "own" ["first: \\(start[1])\\n"];',
    ],
)
def test_the_users_own_output_does_not_lose_the_schedule(problem, text):
    result = by_minizinc(problem, minizinc_text=LATE + text)
    assert (result.status, result.objective, result.warnings) == ("optimal", 7, ())


def test_a_name_that_looks_like_the_annotation_is_left_alone():
    text = 'constraint completion[job_named("A ::add_to_output")] >= 7;'
    assert by_minizinc(SHOP, minizinc_text=text).objective == 7


def test_the_annotation_in_an_included_file_is_refused(tmp_path):
    (tmp_path / "own.mzn").write_text("var 0..1: extra :: add_to_output;")
    with pytest.raises(InputError, match="add_to_output"):
        by_minizinc(SHOP, minizinc_text=f'include "{tmp_path.as_posix()}/own.mzn";')


class LoopWithoutSubprocesses(asyncio.SelectorEventLoop):
    async def subprocess_exec(self, *_arguments, **_keywords):
        raise NotImplementedError


class PolicyOfJupyterOnWindows(asyncio.DefaultEventLoopPolicy):
    def new_event_loop(self):
        return LoopWithoutSubprocesses()


def test_an_event_loop_policy_without_subprocesses():
    usual = asyncio.get_event_loop_policy()
    asyncio.set_event_loop_policy(PolicyOfJupyterOnWindows())
    try:
        result = by_minizinc(SHOP)
    finally:
        asyncio.set_event_loop_policy(usual)
    assert (result.status, result.objective, result.warnings) == ("optimal", 2, ())
