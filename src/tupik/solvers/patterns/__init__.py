"""Filling many containers with patterns: the engine behind cutting plans, several knapsacks and many
parts.
"""
