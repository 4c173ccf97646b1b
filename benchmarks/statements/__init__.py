"""Reconciling generated books with a planted truth."""
