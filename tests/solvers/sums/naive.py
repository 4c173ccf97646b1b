"""Naive answers and awkward inputs for the subset-sum tests. Nothing here imports the product."""

from itertools import combinations

from tests.oracles import exact


def totals(numbers):
    reached = {0}
    for number in numbers:
        amount = number if isinstance(number, int) else exact(number)
        reached |= {total + amount for total in reached}
    return reached


def greatest_total(weights, capacity):
    return max(total for total in totals(weights) if total <= capacity)


def least_difference(numbers, equal_sizes):
    numbers = [exact(number) for number in numbers]
    sizes = [len(numbers) // 2] if equal_sizes else range(len(numbers) + 1)
    return min(abs(sum(numbers) - 2 * sum(part)) for size in sizes for part in combinations(numbers, size))


def multisets(numbers, low, high):
    """The distinct choices with a total in the window, each as a sorted tuple of amounts."""
    choices = (part for size in range(len(numbers) + 1) for part in combinations(sorted(numbers), size))
    return {part for part in choices if low <= sum(part) <= high}


def awkward(random, count, top):
    """Positive numbers of about the size `top`, with one of the structures that deny a perfect answer."""
    plain = [random.randint(1, top) for _ in range(count)]
    few = random.randint(1, 3)
    return random.choice(
        [
            plain,
            [random.choice(plain[:3]) for _ in plain],
            [10 * number for number in plain[few:]] + plain[:few],
            [30 * top + number for number in plain],
            [100 * top + 1 + 6 * number for number in plain[few:]] + [100 * top + n for n in plain[:few]],
            [100 * top * number for number in plain[:few]] + plain[few:],
            [random.randint(1, 2**power) for power in range(count)],
        ]
    )
