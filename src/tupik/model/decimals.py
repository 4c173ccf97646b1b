"""Decimal arithmetic and spelling that no setting of the caller's can change."""

from decimal import MAX_EMAX, MAX_PREC, MIN_EMIN, ROUND_HALF_EVEN, Context, InvalidOperation

# Every field is given: one left out would come from `decimal.DefaultContext`, which programs may alter.
EXACT = Context(MAX_PREC, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, 1, 0, flags=[], traps=[InvalidOperation])
"""Adds, subtracts and multiplies without rounding."""
