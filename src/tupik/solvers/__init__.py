"""The searches, a folder for each problem, and what they share."""
