"""The usual names of columns, in English and Russian."""

import re
import unicodedata
from collections.abc import Iterable
from enum import StrEnum
from functools import lru_cache


class Role(StrEnum):
    """What a column holds."""

    VALUE = "value"
    WEIGHT = "weight"
    AMOUNT = "amount"  # a price or a sum: the value beside a weight, and the weight beside a value
    QUANTITY = "quantity"
    CAPACITY = "capacity"
    NAME = "name"
    ID = "id"


MEASURES = (Role.VALUE, Role.WEIGHT, Role.AMOUNT)

_NAMES = {
    Role.VALUE: "value values profit profits benefit benefits utility worth gain score scores points votes "
    "ценность ценности прибыль выгода польза полезность доход",
    Role.WEIGHT: "weight weights cost costs size sizes mass length lengths volume "
    "вес веса масса размер затраты длина объем",
    Role.AMOUNT: "amount amounts price prices sum numbers сумма суммы цена стоимость числа",
    Role.QUANTITY: "quantity quantities qty copies count counts количество кол-во",
    Role.CAPACITY: "capacity capacities budget max-weight weight-limit "
    "вместимость емкость грузоподъемность бюджет",
    Role.NAME: "name names label labels item items title project product "
    "название наименование имя предмет товар проект",
    Role.ID: "id ids index no nr # номер код",
}
_ROLES = {name.replace("-", " "): role for role, names in _NAMES.items() for name in names.split()}

# Words that leave the meaning of a name as it is, as in "Unit cost" or "weight_kg".
_FILLERS = (
    "item project product unit total net gross expected estimated available knapsack in of "
    "kg g t lb lbs oz mm cm m km l ml kb mb gb h hours min days pcs usd eur gbp rub chf k "
    "общий общая предмета товара проекта в кг г т мм см м л шт руб р тыс млн"
)
_FILLER_WORDS = frozenset(_FILLERS.split())
_UNIT = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|,\s.*")
_WORD = re.compile(r"[^\W_]+|^#$|%")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z][a-z])")
_LONGEST_NAME = 200


def folded(name: str) -> str:
    """`name` without differences of case, padding or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("ё", "е").split())


def without_unit(name: str) -> str:
    """The folded name, less a unit in brackets or after a comma."""
    return folded(_UNIT.sub(" ", name[:_LONGEST_NAME]))


@lru_cache(maxsize=1024)
def role_of(name: str) -> Role | None:
    """What a column of this name usually holds.

    >>> [str(role_of(name)) for name in ("Weight (kg)", "Сумма, руб.", "unitCost", "Value date")]
    ['weight', 'amount', 'weight', 'None']
    """
    words = _WORD.findall(without_unit(_HUMP.sub(" ", name[:_LONGEST_NAME])))
    telling = [word for word in words if word not in _FILLER_WORDS]
    return _ROLES.get(" ".join(words)) or _ROLES.get(" ".join(telling))


def count_names(cells: Iterable[str], asked: Iterable[str]) -> int:
    """How many cells are a usual name, or one that the caller asked for."""
    wanted = {folded(name) for name in asked if not name.isdigit()}
    return sum(
        bool(role_of(cell) or (wanted and wanted & {folded(cell), without_unit(cell)})) for cell in cells
    )
