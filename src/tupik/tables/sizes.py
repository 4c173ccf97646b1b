"""The size and the count of things that are cut or loaded, by arithmetic and dimension before names."""

from tupik.model.notes import give
from tupik.tables import dimensions, looks
from tupik.tables.arithmetic import Product
from tupik.tables.choice import Choice
from tupik.tables.kinds import are_serial
from tupik.tables.names import FIRST, SECOND, Role, is_rate, meaning_of, role_of, says
from tupik.tables.options import ReadOptions
from tupik.tables.roles import Duty, Roles
from tupik.tables.vocabulary import phrase, phrases

_SMALL_COUNT = 100
"""A column of whole numbers whose median is below this looks like counts, and not like millimetres."""


def choose(choice: Choice, options: ReadOptions, roles: Roles) -> None:
    """Fill the roles that arithmetic or dimension settles, and pass over the columns that they rule out."""
    _pass_over_marks(choice, roles)
    if options.quantity is None:
        _choose_total_count(choice)
    products = _products(choice)
    if Role.WEIGHT not in choice.chosen:
        _pass_over_totals(choice, products, takes_rows_whole=options.quantity == "none", duty=roles.weight)
        _choose_size(choice, products, options, roles)


def choose_count(choice: Choice) -> None:
    """Take for the quantity a column that has no usual name: by a word in its name, or by arithmetic."""
    table = choice.table
    worded = [column for column in _possible_counts(choice) if _says_quantity(table.header[column])]
    if len(worded) == 1:
        choice.chosen[Role.QUANTITY] = worded[0]
        return

    products = [
        product
        for product in _products(choice)
        if product.copies not in choice.taken
        and (product.each == choice.chosen[Role.WEIGHT] or looks.dimension_of(table, product.each) == "mass")
    ]
    if len({product.copies for product in products}) == 1:
        total, count, each = products[0]
        choice.chosen[Role.QUANTITY] = count
        reason = f"{table.title(total)} is that times {table.title(each)}"
        fact = f"{table.title(count)} is taken for the quantity, as {reason}"
        table.remark(f"{fact}; if it is not, " + give("quantity", "none"), column=count)


def rival_counts(choice: Choice) -> list[int]:
    """The columns that could be the quantity of a list which seems to have none."""
    table = choice.table
    return [
        column
        for column in _possible_counts(choice)
        if _says_quantity(table.header[column])
        or (choice.arithmetic.typical(column) < _SMALL_COUNT and not _only_numbers_the_rows(choice, column))
    ]


# Counts and totals


def _says_quantity(name: str) -> bool:
    return says(name, "trade.quantity") and not says(name, "trade.in_store")


def _only_numbers_the_rows(choice: Choice, column: int) -> bool:
    """Whether a column counts up from the left edge, or is all ones, which as counts would change nothing."""
    cells = choice.table.sample(column)
    if column == 0 and are_serial(cells):
        return True
    return set(cells) == {"1"} and set(choice.table.column(column)) == {"1"}


def _possible_counts(choice: Choice) -> list[int]:
    """The free columns of whole numbers whose names do not say that they are something else."""
    table = choice.table
    return [
        column
        for column in choice.free_figures()
        if choice.arithmetic.are_counts(column)
        and looks.dimension_of(table, column) in (None, "count")
        and _name_allows_a_count(choice, column)
    ]


def _name_allows_a_count(choice: Choice, column: int) -> bool:
    table = choice.table
    name = table.header[column]
    if phrase(name) in phrases("trade.bare_number"):  # `No.` may also just number the rows
        return column > 0 and not are_serial(table.sample(column))
    return looks.is_unknown(table, column) or looks.may_be_named_as_a_count(name)


def _named_counts(choice: Choice) -> list[int]:
    if Role.QUANTITY in choice.chosen:
        return [choice.chosen[Role.QUANTITY]]
    header = choice.table.header
    return [
        column
        for column in choice.free_figures()
        if role_of(header[column]) is Role.QUANTITY or _says_quantity(header[column])
    ]


def _products(choice: Choice) -> list[Product]:
    """The totals of rows. Without a named quantity, any count may be a factor, on more evidence."""
    named = _named_counts(choice)
    if named:
        products = choice.arithmetic.products(named, fewest_rows=1)
    else:
        products = choice.arithmetic.products(_possible_counts(choice), fewest_rows=2)
    header = choice.table.header
    return [
        product
        for product in list(products) or _rough_products(choice, named)
        if product.each not in choice.ignored and not says(header[product.total], "trade.area")
    ]


def _rough_products(choice: Choice, counts: list[int]) -> list[Product]:
    """A length that is called a total needs less evidence."""
    header = choice.table.header
    lengths = [column for column in choice.free_figures() if dimensions.names_a_length(header[column])]
    totals = [column for column in lengths if says(header[column], "names.whole_row")]
    possible = (
        Product(total, count, each)
        for total in totals
        for count in counts
        for each in lengths
        if each != total
    )
    return list(filter(choice.arithmetic.is_about, possible))


def _choose_total_count(choice: Choice) -> None:
    """Members times bars in each is the quantity, as a bending schedule has it."""
    header = choice.table.header
    counts = sorted({*_named_counts(choice), *_possible_counts(choice)})
    named = {column for column in counts if looks.may_be_named_as_a_count(header[column])}
    if len(named) < 2:
        return
    for product in choice.arithmetic.products(sorted(named), fewest_rows=1):
        if set(product) <= set(counts) and len(named.intersection(product)) > 1:
            choice.chosen[Role.QUANTITY] = product.total
            choice.explain([product.copies, product.each])
            return


def _pass_over_totals(choice: Choice, products: list[Product], *, takes_rows_whole: bool, duty: Duty) -> None:
    """A total is no length. A row's whole weight can be loaded, so it yields only to a weight for each."""
    table = choice.table
    for total, _, each in products:
        dimension = looks.dimension_of(table, total)
        if duty.dimension == "length" and dimension in (None, "length"):
            is_passed_over = True
        else:
            is_as_well_named = meaning_of(table.header[each]) == meaning_of(table.header[total])
            is_passed_over = is_as_well_named and not takes_rows_whole
        if is_passed_over and total not in choice.chosen.values():
            choice.explain([total])


def _pass_over_marks(choice: Choice, roles: Roles) -> None:
    if roles.marks is not None:
        marks = [
            column for column in choice.free_figures() if looks.is_mark(choice.table, column, roles.marks)
        ]
        if len(marks) < len(choice.free_figures()) or Role.WEIGHT in choice.chosen:
            choice.passed_over.update(marks)


# Sizes


def _choose_size(choice: Choice, products: list[Product], options: ReadOptions, roles: Roles) -> None:
    table = choice.table
    duty = roles.weight
    rates = [column for column in choice.free_figures() if is_rate(table.header[column])]
    if len(rates) < len(choice.free_figures()):
        choice.passed_over.update(rates)

    # A limit that is given in kilograms says what is packed.
    wanted = dimensions.of_cell(options.capacity) if isinstance(options.capacity, str) else None
    if wanted not in ("mass", "volume", "data"):
        wanted = duty.dimension
    if wanted == "length":
        _choose_length(choice, products, duty)
    else:
        _choose_by_dimension(choice, wanted)

    is_stock = roles.capacity is None and options.quantity == "none" and duty.dimension == "length"
    if is_stock and Role.WEIGHT not in choice.chosen:
        _choose_capacity_as_size(choice)


def _choose_by_dimension(choice: Choice, wanted: str | None) -> None:
    table = choice.table
    fitting = [column for column in choice.candidates() if looks.dimension_of(table, column) == wanted]
    if len(fitting) == 1 and role_of(table.header[fitting[0]]) is not Role.VALUE:
        choice.chosen[Role.WEIGHT] = fitting[0]


def _choose_capacity_as_size(choice: Choice) -> None:
    """What a van or a box holds is its size, and its price is not."""
    capacities = looks.named_at_all(choice.table, choice.taken, [Role.CAPACITY])
    if len(capacities) == 1:
        choice.chosen[Role.WEIGHT] = capacities[0]


def _choose_length(choice: Choice, products: list[Product], duty: Duty) -> None:
    table = choice.table
    lengths = _named_lengths(choice)
    if not lengths:
        if looks.mentioning(table, choice.taken, "hints.data"):
            return  # a `Size` is what is packed, unless a length is named
        lengths = _lengths_by_unit(choice) or _lengths_by_product(choice, products)
    if len(lengths) > 1:
        lengths = _whole_lengths(choice, lengths, duty)
    if len(lengths) > 1:
        lengths = _lengths_to_cut(choice, lengths, duty)
    lengths = _lengths_in_totals(choice, lengths, products)
    if not lengths:
        return

    surest = lengths
    for rank in SECOND, FIRST:
        named = [column for column in lengths if meaning_of(table.header[column]) == (Role.WEIGHT, rank)]
        surest = named or surest
    choice.chosen[Role.WEIGHT] = choice.the_only(surest if len(surest) == 1 else lengths, duty)
    choice.add_rivals(Role.WEIGHT, (column for column in lengths if column not in surest))


def _lengths_in_totals(choice: Choice, lengths: list[int], products: list[Product]) -> list[int]:
    """The lengths, less those that are never longer than the one that the sheet's totals are made of."""
    factors = {product.each for product in products}.intersection(lengths)
    if len(factors) != 1:
        return lengths
    (whole,) = factors
    parts = [
        column
        for column in lengths
        if column != whole and all(part <= length for part, length in choice.arithmetic.pairs(column, whole))
    ]
    choice.explain(parts)
    return [column for column in lengths if column not in parts]


def _named_lengths(choice: Choice) -> list[int]:
    """The columns that are named as lengths. The stock's length, the same in every row, yields to others."""
    table = choice.table
    named = [
        column
        for column in looks.free_numbers(table, choice.taken)
        if dimensions.names_a_length(table.header[column])
        and looks.dimension_of(table, column) not in ("mass", "money")
    ]
    of_parts = [column for column in named if not _is_the_stocks(choice, column)]
    if of_parts:
        return of_parts
    return [] if _lengths_by_unit(choice) else named


def _is_the_stocks(choice: Choice, column: int) -> bool:
    name = choice.table.header[column]
    is_so_named = role_of(name) is Role.CAPACITY or says(name, "trade.in_store")
    return is_so_named and len(set(choice.table.sample(column))) == 1


def _lengths_by_unit(choice: Choice) -> list[int]:
    table = choice.table
    return [
        column
        for column in choice.candidates()
        if looks.dimension_of(table, column) == "length" and not says(table.header[column], "trade.across")
    ]


def _lengths_by_product(choice: Choice, products: list[Product]) -> list[int]:
    """What a count multiplies to a total. Where either factor could be the count, their sizes must tell."""
    table = choice.table
    typical = choice.arithmetic.typical
    lengths = set()
    for total, count, each in products:
        could_be_swapped = Product(total, each, count) in products
        is_clear = not could_be_swapped or typical(count) < _SMALL_COUNT <= typical(each)
        is_bare = looks.dimension_of(table, each) is None and looks.is_unknown(table, each)
        if is_clear and is_bare and looks.dimension_of(table, total) in (None, "length"):
            lengths.add(each)
    return sorted(lengths - choice.taken)


def _whole_lengths(choice: Choice, lengths: list[int], duty: Duty) -> list[int]:
    """The lengths, less those that are parts of another, as a bent bar's legs and hooks are."""
    table = choice.table
    possible_terms = [
        column for column in choice.free_figures() if not says(table.header[column], "trade.left_over")
    ]
    possible_terms = [column for column in possible_terms if column not in _named_counts(choice)]
    for whole in lengths:
        terms = choice.arithmetic.terms_of(whole, possible_terms)
        parts = [column for column in terms if column in lengths]
        if parts and all(_varies_with(choice, whole, part) for part in parts):
            choice.explain(terms)
            choice.is_size_of_one = True
            fact = f"{table.title(whole)} is the sum of other columns, and so the whole {duty.word}"
            advice = f"to cut {table.title(parts[0])}, " + give(duty.setting, parts[0] + 1)
            table.remark(f"{fact}; " + advice, column=whole)
            return [column for column in lengths if column not in terms]
    return lengths


def _lengths_to_cut(choice: Choice, lengths: list[int], duty: Duty) -> list[int]:
    """A rough length is cut, and the finished one is made from it."""
    table = choice.table
    raw = [column for column in lengths if says(table.header[column], "trade.raw")]
    if not raw:
        raw = [column for column in lengths if not says(table.header[column], "trade.finished")]
    if len(raw) != 1:
        return lengths

    cut = raw[0]
    finished = [column for column in lengths if column != cut and _is_made_from(choice, column, cut)]
    choice.explain(finished)
    if finished and not choice.arithmetic.are_equal(cut, finished[0]):
        fact = f"{table.title(cut)} is cut, and not the finished {table.title(finished[0])}"
        table.remark(f"{fact}; to cut that, " + give(duty.setting, finished[0] + 1), column=cut)
    return [column for column in lengths if column not in finished]


def _is_made_from(choice: Choice, finished: int, raw: int) -> bool:
    pairs = choice.arithmetic.pairs(finished, raw)
    is_filled_alike = len(choice.table.sample(raw)) >= len(choice.table.sample(finished))
    return (
        is_filled_alike
        and all(small <= large for small, large in pairs)
        and _varies_with(choice, raw, finished)
    )


def _varies_with(choice: Choice, longer: int, shorter: int) -> bool:
    """Whether a column has about as many values as another. The bars that parts come from have few."""
    numbers = choice.arithmetic.numbers
    return 2 * len(set(numbers(longer))) > len(set(numbers(shorter)))
