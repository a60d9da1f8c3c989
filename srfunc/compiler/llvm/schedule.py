"""When each step of a program runs, and where its result waits. None of this changes a bit of the results.

A long loop runs at the pace of instruction decoding, since it overflows the processor's cache of decoded instructions.
So a program is cut into stages, and each stage takes a batch of vectors before the next one starts.
"""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from itertools import pairwise

from srfunc.compiler.program import Program

# Cycles until a result is ready. Any other step takes one.
_LATENCY = {"fma": 4, "mul": 3, "add": 3, "sub": 3, "div": 13, "sqrt": 20, "neg": 0}
# The cycles to allow for a step, by the registers in a vector. Fewer would interleave more, and spill more.
_CYCLES = {1: 0.5, 2: 1.5, 4: 4.0}
_INSTRUCTIONS_IN_A_STAGE = 900
# A batch lies on the stack, and should stay near the first-level cache.
_MOST_VECTORS, _MOST_BYTES = 16, 48_000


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
    varying.sort(key=lambda index: steps[index].op != "input")
    # Code of width 1 is called for single points, where there is no batch to gain from.
    count = 1 if width == 1 else 1 + len(varying) * registers // _INSTRUCTIONS_IN_A_STAGE
    cuts = pairwise(len(varying) * k // count for k in range(count + 1))
    stages = [_interleaved(program, varying[a:b], _CYCLES[registers]) for a, b in cuts]
    last_use = {arg: k for k, stage in enumerate(stages) for index in stage for arg in steps[index].args}
    last_use |= dict.fromkeys(program.outputs, count - 1)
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


def _interleaved(program: Program, stage: list[int], cycles_a_step: float) -> list[int]:
    """The given order, but where a step would wait for its operands, the first later one that need not goes ahead."""
    steps, position = program.steps, {index: place for place, index in enumerate(stage)}
    users: list[list[int]] = [[] for _ in stage]
    missing, start = [0] * len(stage), [0.0] * len(stage)
    for place, index in enumerate(stage):
        for arg in filter(position.__contains__, steps[index].args):
            users[position[arg]].append(place)
            missing[place] += 1
    waiting = [(0.0, place) for place, count in enumerate(missing) if not count]
    ready: list[int] = []
    order, now = [], 0.0
    while waiting or ready:
        now = now if ready else max(now, waiting[0][0])
        while waiting and waiting[0][0] <= now:
            heapq.heappush(ready, heapq.heappop(waiting)[1])
        place = heapq.heappop(ready)
        order.append(stage[place])
        latency = _LATENCY.get(steps[stage[place]].op, 1)
        for user in users[place]:
            start[user] = max(start[user], now + latency)
            missing[user] -= 1
            if not missing[user]:
                heapq.heappush(waiting, (start[user], user))
        now += cycles_a_step if latency else 0
    return order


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
