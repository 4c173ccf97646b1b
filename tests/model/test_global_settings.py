"""No setting of the caller's changes an answer."""

import decimal
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import tupik
from tests.processes import printed, script

ANSWERS = """
    import io, pathlib, sys, numpy as np, tupik
    from decimal import Decimal
    from tupik.cli.app import app

    rng = np.random.default_rng(0)
    for kind in np.float16, np.float32, np.float64, np.longdouble:
        weights = rng.random(12).astype(kind)
        print(tupik.knapsack(range(12), weights, weights[0]), tupik.partition(list(weights)))
    money = ["123456.78", "-0.01", "7E+3", "99999.99"]
    print(f"{tupik.subset_sum(money, '223456.76').total:f}", list(tupik.matches(money, 7000)))
    print(tupik.knapsack([1, 1], [Decimal("1E+30"), 1e-300], 1e30).selected)
    print(tupik.dead_ends(rng.random(60), 9).shards(3), tupik.count_curve(["0.5", "1.25"]))
    table = pathlib.Path(sys.argv[1])
    table.write_text("name;amount\\na;1 234 567,89\\nb;7,25\\nc;" + "9" * 900 + "\\n")
    for arguments in ["subset-sum", "--target", "1 234 575,1"], ["partition", "--json"]:
        try:
            app([*arguments, str(table)])
        except SystemExit as end:
            print(end.code)
"""
SETTINGS = """
    import decimal, locale, sys, contextlib, numpy as np
    np.set_printoptions(legacy="1.13", precision=2)
    np.seterr(all="raise")
    for context in decimal.DefaultContext, decimal.getcontext():
        context.prec, context.Emax, context.Emin, context.capitals, context.clamp = 2, 3, -3, 0, 1
        context.rounding, context.traps = decimal.ROUND_UP, dict.fromkeys(context.traps, True)
    sys.set_int_max_str_digits(640)
    for name in "de_DE.UTF-8", "fr_FR.UTF-8":
        with contextlib.suppress(locale.Error):
            locale.setlocale(locale.LC_ALL, name)
"""


def test_every_setting_at_once(tmp_path):
    def answers(settings):
        quiet = "\n    import io, sys; sys.stderr = io.StringIO(); sys.excepthook = print"
        words = printed(*script(quiet + settings + ANSWERS), tmp_path / "table.csv", TUPIK_COMPILE="never")
        return [word for word, before in zip(words, ["", *words], strict=False) if before != '"seconds":']

    assert answers(SETTINGS) == answers("")


def test_a_float_keeps_its_digits_under_legacy_printing():
    weights = np.array([0.1234567890123456])
    with np.printoptions(legacy="1.13"):
        assert tupik.knapsack([1], weights, weights[0]).selected == (0,)
        assert tupik.subset_sum([np.float32(0.12345679), Fraction(0)], 1).total == Fraction("0.12345679")


def test_a_float_subclass_means_its_number_and_not_its_text():
    class Price(float):
        def __str__(self):
            return f"{self:.0f}"

    assert tupik.knapsack([1], [Price(2.4)], 2).selected == ()


def test_errors_do_not_depend_on_the_decimal_context():
    with decimal.localcontext(capitals=0, traps=[]):
        with pytest.raises(tupik.InputError, match="exponent"):
            tupik.partition([Decimal("1e999999999")])
        with pytest.raises(tupik.InputError, match="not a number"):
            tupik.partition(["twelve"])
