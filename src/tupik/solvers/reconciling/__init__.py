"""A whole statement against its invoices: the best explanation, and which of its matches are certain.

`finding` lists a payment's matches by length, `packing` chooses among them for a group of payments, and
`explaining` joins groups only where their choices collide.
"""
