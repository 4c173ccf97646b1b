"""A statement and its invoices, made from a known set of matches."""

import csv
import random
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

_SYLLABLES = (
    "al",
    "ber",
    "cor",
    "dal",
    "en",
    "far",
    "gor",
    "hal",
    "kel",
    "lor",
    "mar",
    "nor",
    "pel",
    "ros",
    "wick",
)
_TRADES = (
    "Builders",
    "Cafe",
    "Dental",
    "Foods",
    "Garage",
    "Joinery",
    "Logistics",
    "Media",
    "Print",
    "Supplies",
)
_LEGAL_FORMS = "Ltd", "Limited", "LLC", "GmbH", "& Co", ""
_UNRELATED = "ACCOUNT FEE", "INTEREST", "TAX REFUND", "CARD TAKINGS", "PAYROLL", "TRANSFER FROM SAVINGS"
_FIRST_DAY = date(2027, 1, 4)

MOST_FEE = 300
"""In cents."""


@dataclass(frozen=True)
class Style:
    """Each share is of the payments, but `repeating` is of the customers."""

    invoices_a_customer: int = 12
    named: float = 0.85
    quoting: float = 0.35
    repeating: float = 0.1
    with_fee: float = 0.05
    in_instalments: float = 0.07
    unrelated: float = 0.07
    endings: tuple[int, int, int] = (6, 2, 2)
    """The odds of any cents, of .99, and of a round figure."""


STYLES = {
    "mixed": Style(),
    "no references": Style(quoting=0),
    "large customers": Style(invoices_a_customer=50),
    "all .99": Style(endings=(0, 1, 0)),
    "round figures": Style(endings=(0, 0, 1)),
    "half unnamed": Style(named=0.5),
}


class Invoice(NamedTuple):
    number: str
    day: date
    customer: str
    cents: int


class Payment(NamedTuple):
    day: date
    text: str
    cents: int


class Planted(NamedTuple):
    """A match, by the rows as the files number them."""

    payments: tuple[int, ...]
    invoices: tuple[int, ...]
    is_named: bool


class Books:
    def __init__(self, payments: int, invoices: int, style: Style, seed: int) -> None:
        self._draw = random.Random(seed)
        self._style = style
        self.invoices = self._invoices(invoices)
        unpaid: dict[str, list[int]] = {}
        for place, invoice in enumerate(self.invoices):
            unpaid.setdefault(invoice.customer, []).append(place)

        made: list[tuple[list[Payment], list[int], bool]] = []
        count = 0
        while count < payments:
            made.append(self._unrelated() if self._is(style.unrelated) else self._match(unpaid))
            count += len(made[-1][0])
        lines = sorted((payment, source) for source, (some, _, _) in enumerate(made) for payment in some)
        self.payments = [payment for payment, _ in lines]
        rows: list[list[int]] = [[] for _ in made]
        for row, (_, source) in enumerate(lines, start=2):
            rows[source].append(row)
        self.planted = [
            Planted(tuple(its_rows), tuple(sorted(place + 2 for place in places)), is_named)
            for its_rows, (_, places, is_named) in zip(rows, made, strict=True)
            if places
        ]

    def write(self, folder: Path) -> tuple[Path, Path]:
        tables: dict[Path, tuple[list[str], list[Payment] | list[Invoice]]] = {
            folder / "statement.csv": (["Date", "Details", "Amount"], self.payments),
            folder / "invoices.csv": (["Invoice", "Date", "Customer", "Amount"], self.invoices),
        }
        for path, (header, rows) in tables.items():
            with path.open("w", newline="") as file:
                csv.writer(file).writerows([header, *([*row[:-1], f"{row.cents / 100:.2f}"] for row in rows)])
        statement, invoices = tables
        return statement, invoices

    def _is(self, share: float) -> bool:
        return self._draw.random() < share

    def _price(self) -> int:
        cents = max(int(self._draw.lognormvariate(11, 0.9)), 1000)
        (price,) = self._draw.choices(
            [cents, cents // 100 * 100 + 99, cents // 1000 * 1000], self._style.endings
        )
        return price

    def _invoices(self, count: int) -> list[Invoice]:
        draw = self._draw
        usual_prices: dict[str, int | None] = {}
        while len(usual_prices) < max(count // self._style.invoices_a_customer, 1):
            surname = "".join(draw.sample(_SYLLABLES, 3)).title()
            name = f"{surname} {draw.choice(_TRADES)} {draw.choice(_LEGAL_FORMS)}"
            usual_prices[name.strip()] = self._price() if self._is(self._style.repeating) else None
        customers = list(usual_prices)
        invoices = []
        for serial, day in enumerate(sorted(draw.randrange(180) for _ in range(count))):
            customer = draw.choice(customers)
            cents = usual_prices[customer] if usual_prices[customer] and self._is(0.7) else self._price()
            assert cents is not None
            prefix, cents = ("CN", -(cents // 500 * 100 + 100)) if self._is(0.03) else ("INV", cents)
            invoices.append(
                Invoice(f"{prefix}-{10_001 + serial}", _FIRST_DAY + timedelta(day), customer, cents)
            )
        return invoices

    def _unrelated(self) -> tuple[list[Payment], list[int], bool]:
        day = _FIRST_DAY + timedelta(self._draw.randrange(220))
        return (
            [Payment(day, self._draw.choice(_UNRELATED), self._draw.choice([1, -1]) * self._price())],
            [],
            False,
        )

    def _match(self, unpaid: dict[str, list[int]]) -> tuple[list[Payment], list[int], bool]:
        """A few of a customer's invoices that lie near in time."""
        draw = self._draw
        is_in_instalments = self._is(self._style.in_instalments)
        while True:
            left = draw.choice([places for places in unpaid.values() if places])
            first = draw.randrange(len(left))
            near = left[first : first + 6]
            (size,) = [1] if is_in_instalments else draw.choices([1, 2, 3, 4, 5], [60, 20, 11, 6, 3])
            places = draw.sample(near, min(size, len(near)))
            invoices = [self.invoices[place] for place in places]
            total = sum(invoice.cents for invoice in invoices)
            if total > 3 * MOST_FEE:
                break
        for place in places:
            left.remove(place)

        parts = [total]
        if is_in_instalments:
            count = draw.choice([2, 2, 3])
            parts = [total * draw.randint(60, 100) // (10_000 * count) * 100 for _ in range(count - 1)]
            parts.append(total - sum(parts))
        elif self._is(self._style.with_fee):
            parts = [total - draw.randint(1, MOST_FEE)]
        day = max(invoice.day for invoice in invoices)
        payments = []
        are_named = [self._is(self._style.named) for _ in parts]
        for cents, is_named in zip(parts, are_named, strict=True):
            day += timedelta(draw.randint(1, 40))
            payments.append(Payment(day, self._text(invoices, is_named), cents))
        return payments, places, all(are_named)

    def _text(self, invoices: list[Invoice], is_named: bool) -> str:
        draw = self._draw
        words = [draw.choice(["BACS", "FP", "TRANSFER", "SEPA CREDIT", ""])]
        if is_named:
            words.append(invoices[0].customer.upper()[: draw.choice([12, 18, 40])])
        if self._is(self._style.quoting):
            hyphen = draw.choice(["-", "", " "])
            words += [invoice.number.replace("-", hyphen) for invoice in invoices[:3]]
        elif self._is(0.5):
            words.append(str(draw.randrange(10**7, 10**8)))
        return " ".join(filter(None, words)) or "DEPOSIT"
