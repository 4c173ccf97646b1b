"""Match a payment to invoices: subset sum."""
