"""When each step of a program runs, and where its result waits. None of this changes a bit of the results.

A long loop runs at the pace of instruction decoding, since it overflows the processor's cache of decoded instructions.
So a program is cut into stages, and each stage takes a batch of vectors before the next one starts.
"""

from __future__ import annotations

import heapq
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from srfunc.compiler.program import Program

# Cycles until a result is ready. Any other step takes one.
_LATENCY = {"fma": 4, "mul": 3, "add": 3, "sub": 3, "div": 13, "sqrt": 20, "neg": 0}
# Cycles until the divider takes the next register.
_DIVIDER = {"div": 4.5, "sqrt": 8.5}
# The pace of the processor, and the cycles of waiting that it fills by itself. Less of either would spill more.
_CYCLES_A_STEP, _LOOK_AHEAD = 0.5, 6
_INSTRUCTIONS_IN_A_STAGE = 1100
_LONGEST_WITH_TRUNK = 2500
# How many ready steps compete, for how many steps a value counts as in a register, and the places that one is worth.
_CHOICES, _HELD, _REGISTER = 6, 12, 30
# A stage's first turn is slow, so a long batch pays. But it lies on the stack.
_MOST_VECTORS, _MOST_BYTES = 64, 96_000


@dataclass(frozen=True)
class Schedule:
    """Constants are in no list: they are made where they are used.

    `uniform` are the steps that are equal for all points, and run once in a call. `shared` and `carried` give the slots
    of the results that pass from those to a stage, and from one stage to a later one. `batch` counts vectors.
    """

    uniform: list[int]
    stages: list[list[int]]
    shared: dict[int, int]
    carried: dict[int, int]
    slots: int
    batch: int


def schedule(program: Program, scalars: set[str], width: int, registers: int) -> Schedule:
    """For vectors of `width` points, each in that many `registers`. The first stage has the inputs."""
    steps = program.steps
    equal: set[int] = set()
    for index, step in enumerate(steps):
        if step.value in scalars if step.op == "input" else equal.issuperset(step.args):
            equal.add(index)
    uniform = [index for index in sorted(equal) if steps[index].op != "const"]
    varying = _sunk(program, [index for index in program.compact_order() if index not in equal])
    # Code of width 1 is called for single points, where there is no batch to gain from.
    trunk = _trunk(program, varying) if width > 1 and len(varying) < _LONGEST_WITH_TRUNK else set()
    rest = _interleaved(program, [index for index in varying if index not in trunk], registers)
    rest.sort(key=lambda index: steps[index].op != "input")
    instructions = len(rest) * (registers + 1)  # a step also loads a constant, or a value that was spilled
    count = 1 if width == 1 else max(1, round(instructions / _INSTRUCTIONS_IN_A_STAGE))
    stages = [rest[a:b] for a, b in pairwise(len(rest) * k // count for k in range(count + 1))]
    # The trunk is one chain of waits. In a short loop of its own, the processor overlaps several turns.
    stages[:0] = [[index for index in varying if index in trunk]] if trunk else []
    last_use = {arg: k for k, stage in enumerate(stages) for index in stage for arg in steps[index].args}
    last_use |= dict.fromkeys(program.outputs, len(stages) - 1)
    shared = {index: slot for slot, index in enumerate(index for index in uniform if index in last_use)}
    carried = _slots(stages, last_use)
    slots = max(carried.values(), default=0) + 1
    batch = max(1, min(_MOST_VECTORS, _MOST_BYTES // (8 * width * slots)))
    return Schedule(uniform, stages, shared, carried, slots, batch)


def _slots(stages: list[list[int]], last_use: dict[int, int]) -> dict[int, int]:
    """A slot is free again after the last stage that reads it."""
    slots: dict[int, int] = {}
    free: list[int] = []
    freed_after: list[list[int]] = [[] for _ in stages]
    used = 0
    for k, stage in enumerate(stages):
        for index in stage:
            if last_use.get(index, k) > k:
                slots[index] = free.pop() if free else used
                used = max(used, slots[index] + 1)
                freed_after[last_use[index]].append(slots[index])
        free += freed_after[k]
    return slots


def _trunk(program: Program, order: list[int]) -> set[int]:
    """The inputs, and the steps that most others wait for, such as the density's cube root."""
    steps, waiting = program.steps, dict.fromkeys(order, 0)
    for index in sorted(order, reverse=True):
        for arg in filter(waiting.__contains__, steps[index].args):
            waiting[arg] |= waiting[index] | 1 << index
    return {index for index in order if steps[index].op == "input" or waiting[index].bit_count() > 0.6 * len(order)}


def _interleaved(program: Program, order: list[int], registers: int) -> list[int]:
    """The given order, but where the processor would stall, independent steps move between a step and its user.

    It is built from the end, so that no value is made sooner than it must be: each one that spills costs a store.
    """
    steps, pace = program.steps, registers * _CYCLES_A_STEP
    latency = {op: cycles + (registers - 1) * _DIVIDER.get(op, 0) for op, cycles in _LATENCY.items()}
    earliest: dict[int, float] = {}
    for index in order:
        step = steps[index]
        earliest[index] = max([earliest.get(arg, 0) for arg in step.args], default=0) + latency.get(step.op, 1)
    order = [index for _, index in sorted((max(k * pace, earliest[index]), index) for k, index in enumerate(order))]
    place = {index: k for k, index in enumerate(order)}
    operands = {index: [arg for arg in dict.fromkeys(steps[index].args) if arg in place] for index in order}
    users = Counter(arg for args in operands.values() for arg in args)
    due = dict.fromkeys(order, 0.0)  # in cycles before the end
    waiting = sorted((0.0, -place[index]) for index in order if not users[index])
    ready: list[int] = []
    backwards: list[int] = []
    held, now = dict.fromkeys(order, -1), 0.0

    def pressure(k: int) -> int:
        """Later steps come first, and so do those that need few further registers."""
        index, position = order[-k], len(backwards)
        return k + _REGISTER * (sum([held[arg] < position for arg in operands[index]]) - (held[index] >= position))

    while waiting or ready:
        now = now if ready else max(now, waiting[0][0])
        while waiting and waiting[0][0] <= now:
            heapq.heappush(ready, heapq.heappop(waiting)[1])
        choices = [heapq.heappop(ready) for _ in ready[:_CHOICES]]
        choices.remove(best := min(choices, key=pressure))
        for other in choices:
            heapq.heappush(ready, other)
        backwards.append(index := order[-best])
        held.update(dict.fromkeys(operands[index], len(backwards) + _HELD))
        for arg in operands[index]:
            due[arg] = max(due[arg], max(now, due[index]) + latency.get(steps[arg].op, 1))
            users[arg] -= 1
            if not users[arg]:
                heapq.heappush(waiting, (due[arg] - _LOOK_AHEAD, -place[arg]))
        now += pace * (steps[index].op != "neg")
    return backwards[::-1]


def _sunk(program: Program, order: list[int]) -> list[int]:
    """Each step just before its first user, if that keeps no more values alive."""
    steps = program.steps
    place = {index: k for k, index in enumerate(order)}
    users: dict[int, list[int]] = {index: [] for index in order}
    for index in order:
        for arg in {arg for arg in steps[index].args if arg in users}:
            users[arg].append(index)
    for index in reversed(order):
        if users[index]:
            needed = min(place[user] for user in users[index])
            args = {arg for arg in steps[index].args if arg in users}
            if sum(max(place[user] for user in users[arg]) < needed for arg in args) < 2:
                place[index] = needed
    return sorted(order, key=lambda index: (place[index], index))
