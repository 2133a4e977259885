"""No field goes unclassified, and no bound, kernel or model is silent about a feature."""

import pkgutil
from importlib import import_module
from typing import get_args

import pytest
from pydantic import BaseModel

import cpmodels
from cpmodels import Machine, Shop, solve
from cpmodels.core.shop.bounds import lower_bound
from cpmodels.core.shop.compiling import to_instance
from cpmodels.core.shop.features import BASIC, FEATURES, FIELD_FEATURES, LABEL, MEASURE_FEATURES, Support
from cpmodels.search.shop.warm_starts import fitting
from cpmodels.shop.data import MEASURES
from cpmodels.variants import fjsp


@pytest.fixture(scope="module")
def declarations():
    for part in ("core", "cpsat", "minizinc", "search"):
        package = import_module(f"{cpmodels.__name__}.{part}")
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)
    return Support.declared


def records_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
        for field in annotation.model_fields.values():
            yield from records_in(field.annotation)
    for argument in get_args(annotation):
        yield from records_in(argument)


def what_is_left_to_say(shop_type, declarations):
    """Empty once each field has a feature, and each declaration has answered for every feature."""
    unclassified = [
        f"{record.__name__}.{field} has no feature"
        for record in records_in(shop_type)
        for field in record.model_fields
        if FIELD_FEATURES.get(record.__name__, {}).get(field) not in {*FEATURES, BASIC, LABEL}
    ]
    return unclassified + [
        f"{support.name} says nothing of {feature}"
        for support in declarations
        for feature in FEATURES.keys() - support.valid_for - support.not_for
    ]


def test_every_field_is_classified_and_every_declaration_complete(declarations):
    assert what_is_left_to_say(Shop, declarations) == []
    assert set(MEASURE_FEATURES) == set(MEASURES)
    for support in declarations:
        assert support.valid_for ^ support.not_for == set(FEATURES), support.name


def test_a_new_field_fails_until_everyone_has_answered_for_it(declarations, monkeypatch):
    machine = type("Machine", (Machine,), {"__annotations__": {"dummy": int}, "dummy": 0})
    shop = type("Shop", (Shop,), {"__annotations__": {"machines": tuple[machine, ...]}})
    assert what_is_left_to_say(shop, declarations) == ["Machine.dummy has no feature"]

    monkeypatch.setitem(FIELD_FEATURES["Machine"], "dummy", "dummies")
    monkeypatch.setitem(FEATURES, "dummies", lambda _: True)
    for support in declarations:
        assert f"{support.name} says nothing of dummies" in what_is_left_to_say(shop, declarations)
        monkeypatch.setattr(support, "not_for", support.not_for | {"dummies"})
    assert what_is_left_to_say(shop, declarations) == []


def test_nothing_runs_on_a_feature_that_it_has_not_declared(monkeypatch):
    shop = fjsp.generate(3, 2)
    instance = to_instance(shop)
    monkeypatch.setitem(FEATURES, "dummies", lambda _: True)
    assert lower_bound(instance) is None
    assert fitting(instance) == []
    with pytest.raises(NotImplementedError, match="is not valid for dummies"):
        solve(shop)
