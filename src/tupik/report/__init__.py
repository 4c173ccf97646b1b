"""Results out: terminal tables, JSON, spreadsheets and plots."""
