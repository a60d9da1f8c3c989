"""The order in which a term's factors are multiplied: known products first, then those that later terms need too."""

from __future__ import annotations

import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from srfunc.compiler.lowering.factoring import WHOLE, Term
from srfunc.compiler.program import Builder, Value

# A product, as the sorted numbers of its factors.
_Group = tuple[int, ...]


class Products:
    """A factor is an atom, its reciprocal, a fractional power of it, or all of a term that is `uniform`.

    `power` computes an atom's power, from its index and the exponent.
    """

    def __init__(self, builder: Builder, uniform: Sequence[bool], power: Callable[[int, int], Value]) -> None:
        self._builder, self._uniform, self._power = builder, uniform, power
        self._factors: list[Term] = []
        self._numbers: dict[Term, int] = {}
        self._coefficients: set[int] = set()
        self._groups: dict[Term, tuple[bool, _Group]] = {}
        self._known: dict[_Group, Value] = {}
        # For a factor and how often it is taken, one bit for each expected term that has it.
        self._users: dict[tuple[int, int], int] = defaultdict(int)
        self._served = 0

    def expect(self, terms: Iterable[Term]) -> None:
        """These will be asked for, in this order."""
        self._users.clear()
        self._served = 0
        for position, term in enumerate(terms):
            _, group = self._split(term)
            for place, factor in enumerate(group):
                self._users[factor, group[: place + 1].count(factor)] |= 1 << position

    def served(self, count: int) -> None:
        self._served += count

    def value(self, term: Term) -> Value:
        negated, group = self._split(term)
        (value,) = self._multiplied(group, 1)
        return -value if negated else value

    def sum(self, *terms: Term) -> Value:
        """Of two terms, with one multiplication fused."""
        first, second = sorted(terms, key=self._gain_when_second)
        total, (negated, group) = self.value(first), self._split(second)
        a, *b = self._multiplied(group, 2)
        if b:
            return (-a if negated else a).fma(b[0], total)
        return total - a if negated else total + a

    def _gain_when_second(self, term: Term) -> tuple[bool, bool]:
        """The second term's last multiplication is free, and so is its minus sign."""
        negated, group = self._split(term)
        return not self._is_at_hand(group), negated

    def _split(self, term: Term) -> tuple[bool, _Group]:
        """Whether a minus sign is left over, and the factors."""
        if term not in self._groups:
            group = []
            for index, p in term.powers:
                if not self._uniform[index]:
                    count = 1 if p % WHOLE else abs(p) // WHOLE
                    group += [self._number(Term(1.0, ((index, p // count),)))] * count
            coefficient = Term(term.number, tuple([x for x in term.powers if self._uniform[x[0]]]))
            has_coefficient = coefficient.powers or abs(term.number) != 1 or not group
            if has_coefficient:
                group.append(self._number(coefficient))
                self._coefficients.add(group[-1])
            self._groups[term] = term.number < 0 and not has_coefficient, tuple(sorted(group))
        return self._groups[term]

    def _number(self, factor: Term) -> int:
        if factor not in self._numbers:
            self._numbers[factor] = len(self._factors)
            self._factors.append(factor)
        return self._numbers[factor]

    def _is_at_hand(self, group: _Group) -> bool:
        return len(group) == 1 or group in self._known

    def _get(self, group: _Group) -> Value:
        if group not in self._known:
            number, powers = self._factors[group[0]]
            values = [self._power(index, p) for index, p in powers]
            values += [self._builder.constant(number)] if number != 1 or not values else []
            self._known[group] = functools.reduce(operator.mul, values)
        return self._known[group]

    def _multiplied(self, whole: _Group, left: int) -> list[Value]:
        """At most `left` values whose product is the whole."""
        if self._is_at_hand(whole):
            return [self._get(whole)]
        groups, rest = [], list(whole)
        for size in range(min(len(whole) - 1, 4), 1, -1):
            while found := next(filter(self._known.__contains__, itertools.combinations(rest, size)), None):
                groups.append(found)
                for factor in found:
                    rest.remove(factor)
        groups += [(factor,) for factor in rest]
        while len(groups) > left:
            a, b = groups if len(groups) == 2 else max(itertools.combinations(groups, 2), key=self._worth)
            groups.remove(a)
            groups.remove(b)
            groups.append(tuple(sorted(a + b)))
            if groups[-1] not in self._known:
                self._known[groups[-1]] = self._get(a) * self._get(b)
        return list(map(self._get, groups))

    def _worth(self, pair: tuple[_Group, _Group]) -> tuple[int, ...]:
        group, users = tuple(sorted(pair[0] + pair[1])), -1
        for factor in group:
            users &= self._users[factor, group.count(factor)]
        later_uses = (users >> self._served).bit_count()
        return group in self._known, later_uses, self._coefficients.isdisjoint(group), -group[-1]
