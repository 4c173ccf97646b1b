from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from tupik.model.numbers import Kind, Scale

units = st.integers(-(10**25), 10**25)


@given(units, units, st.integers(0, 20))
def test_a_float_bound_is_rounded_away_from_the_objective(objective, bound, places):
    shown_objective, shown_bound = Scale(10**places, Kind.FLOAT).restore_with_bound(objective, bound)
    overshoot = Fraction(repr(shown_bound)) - Fraction(bound, 10**places)
    if bound == objective:
        assert shown_bound == shown_objective
    else:
        assert overshoot * (bound - objective) >= 0
        assert abs(overshoot) <= abs(Fraction(bound, 10**places)) / 2**50


def test_a_bound_of_zero_has_no_sign():
    assert repr(Scale(10, Kind.FLOAT).restore_with_bound(5, 0)) == "(0.5, 0.0)"
