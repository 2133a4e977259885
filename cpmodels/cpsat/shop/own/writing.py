"""Writes a template's rules into a model, with values in place of the variables that it does not have."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress
from typing import Any

from ortools.sat.python.cp_model import INT_MAX, INT_MIN, CpModel, Domain, IntVar, LinearExpr

from cpmodels.cpsat.shop.own.template import (
    Interval,
    Linear,
    Member,
    Other,
    Rule,
    Sharing,
    Sum,
    Template,
    items_of,
    role_of,
    sum_of,
    truth_of,
    variable_of,
)


class Writer:
    """`variables` stand for the template's in the model. The others are replaced by their `values`."""

    def __init__(self, template: Template, cp: CpModel, values: Sequence[int | None]) -> None:
        self.template, self.cp = template, cp
        self.values = list(values)
        self.variables: dict[int, IntVar] = {}
        self._intervals: dict[Interval, int] = {}

    def bind(self, number: int, variable: IntVar | int) -> None:
        if isinstance(variable, int):
            self.values[number] = variable
        else:
            self.values[number], self.variables[number] = None, variable

    def add_helpers(self, helpers: Iterable[int]) -> None:
        for number in helpers:
            domain = Domain.from_flat_intervals(self.template.domains[number])
            self.bind(number, self.cp.new_int_var_from_domain(domain, ""))

    def expression(self, total: Sum) -> LinearExpr | int:
        terms, offset = self._substituted(total)
        if not terms:
            return offset
        variables = [self.cp.get_int_var_from_proto_index(index) for index in terms]
        return LinearExpr.weighted_sum(variables, list(terms.values())) + offset

    def is_void(self, conditions: Iterable[int]) -> bool:
        return any(truth_of(literal, self.values) is False for literal in conditions)

    def write(self, rule: Rule) -> None:
        """Members are written together, by `write_sharing`."""
        if self.is_void(rule.conditions):
            return
        if isinstance(rule, Linear):
            self._write_linear(rule)
        elif isinstance(rule, Interval):
            self._interval(rule)
        elif isinstance(rule, Other):
            self._write_other(rule)

    def write_sharing(self, sharing: Sharing, members: Iterable[Member]) -> None:
        present = [member for member in members if not self.is_void(member.conditions)]
        intervals = [self._interval(member.interval) for member in present]
        constraint = self._constraint(sharing.conditions)
        if sharing.capacity is None:
            constraint.no_overlap.intervals.extend(intervals)
            return
        cumulative = constraint.cumulative
        cumulative.intervals.extend(intervals)
        self._fill(cumulative.capacity, sharing.capacity)
        for member in present:
            self._fill(cumulative.demands.add(), member.demand)

    def write_search_advice(self) -> None:
        """The hints and decision strategies that the function gave."""
        recorded = self.template.recorded
        for number, value in zip(recorded.solution_hint.vars, recorded.solution_hint.values, strict=True):
            if number in self.variables:
                self.cp.add_hint(self.variables[number], value)
        for strategy in recorded.search_strategy:
            self._copy(strategy, self.cp.proto.search_strategy.add(), {})

    def _write_linear(self, rule: Linear) -> None:
        """An unknown variable, which has neither a value nor a place in the model, may be anything."""
        terms, domain = rule.sum.terms, rule.domain
        unknown = {v: rate for v, rate in terms.items() if not self._knows(v)}
        total = rule.sum
        if unknown:
            least, most = self.template.bounds(Sum(unknown))
            total, domain = total.minus(Sum(unknown)), [_less(domain[0], most), _less(domain[-1], least)]
        terms, offset = self._substituted(total)
        if not terms and len(domain) == 2 and domain[0] <= offset <= domain[1]:
            return
        linear = self._constraint(rule.conditions).linear
        linear.vars.extend(list(terms))
        linear.coeffs.extend(list(terms.values()))
        linear.domain.extend([_less(end, offset) for end in domain])

    def _write_other(self, rule: Other) -> None:
        """Without the entries that have an unknown variable."""
        message = rule.message
        known = [all(map(self._knows, entry)) for entry in rule.entries]
        if not all(known):
            fields = {
                field.name: list(compress(value, known)) if hasattr(value, "extend") else value
                for field, value in message.ListFields()
            }
            message = type(message)(**fields)
        intervals = {
            number: self._interval(interval)
            for number, interval in rule.intervals.items()
            if all(map(self._knows, interval.variables))
        }
        self._copy(message, getattr(self._constraint(rule.conditions), rule.kind), intervals)

    def _knows(self, number: int) -> bool:
        return number in self.variables or self.values[number] is not None

    def _interval(self, rule: Interval) -> int:
        if rule not in self._intervals:
            self._intervals[rule] = len(self.cp.proto.constraints)
            interval = self._constraint(rule.conditions).interval
            self._fill(interval.start, rule.start)
            self._fill(interval.size, rule.size)
            self._fill(interval.end, rule.end)
        return self._intervals[rule]

    def _constraint(self, conditions: Sequence[int]) -> Any:
        literals = [self._literal(each) for each in conditions if not truth_of(each, self.values)]
        constraint = self.cp.proto.constraints.add()
        if literals:
            constraint.enforcement_literal.extend(literals)
        return constraint

    def _copy(self, message: Any, target: Any, intervals: Mapping[int, int]) -> None:
        for field, value in message.ListFields():
            role, into = role_of(field), getattr(target, field.name)
            if role in ("sums", "messages"):
                for part in items_of(value):
                    place = into if part is value else into.add()
                    if role == "sums":
                        self._fill(place, sum_of(part, self.template.constants))
                    else:
                        self._copy(part, place, intervals)
            elif role == "literals":
                into.extend([self._literal(each) for each in value])
            elif role == "intervals":
                into.extend([intervals[number] for number in value])
            elif hasattr(into, "extend"):
                into.extend(list(value))
            else:
                # An enumeration takes only its own type.
                setattr(target, field.name, type(into)(value))

    def _literal(self, literal: int) -> int:
        number = variable_of(literal)
        value = self.values[number]
        variable = self.variables[number] if value is None else self.cp.new_constant(value)
        return variable.index if literal >= 0 else ~variable.index

    def _fill(self, expression: Any, total: Sum) -> None:
        terms, expression.offset = self._substituted(total)
        if terms:
            expression.vars.extend(list(terms))
            expression.coeffs.extend(list(terms.values()))

    def _substituted(self, total: Sum) -> Sum:
        """Over the model's variables, of which one may stand for several of the template's."""
        terms: dict[int, int] = {}
        offset = total.offset
        for number, coefficient in total.terms.items():
            if (value := self.values[number]) is not None:
                offset += coefficient * value
            else:
                index = self.variables[number].index
                terms[index] = terms.get(index, 0) + coefficient
        return Sum({index: coefficient for index, coefficient in terms.items() if coefficient}, offset)


def _less(end: int, amount: int) -> int:
    """An end of a domain, which stays infinite if it is."""
    return end if end in (INT_MIN, INT_MAX) else max(INT_MIN, min(end - amount, INT_MAX))
