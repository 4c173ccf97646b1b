"""Partition into many parts, with equal sizes and with members kept together or apart."""
