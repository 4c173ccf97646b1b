"""From cells to an instance: header, roles, numbers and totals."""
