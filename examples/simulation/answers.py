"""A student's answers to the sheet, written another way than the solution."""

import math
import random
import statistics
from pathlib import Path

hours = [float(line) for line in Path("repairs.csv").read_text().split()[1:]]
se_median = statistics.stdev(statistics.median(random.choices(hours, k=len(hours))) for _ in range(1000))


def mean_wait(customers: int, arrival: float, service: float) -> float:
    wait = total = 0.0
    for _ in range(customers):
        total += wait
        wait = max(wait + random.expovariate(service) - random.expovariate(arrival), 0.0)
    return total / customers


def metropolis(n: int) -> list[float]:
    states = [0.0]
    while len(states) < n:
        x = states[-1]
        y = x + random.uniform(-1.5, 1.5)
        states.append(y if random.random() < math.exp(min((x**4 - y**4) / 4, 0)) else x)
    return states
