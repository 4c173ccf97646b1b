"""Match a whole statement to its invoices, or to a ledger."""
