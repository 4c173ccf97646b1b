"""The command line: a thin front that makes flags of settings, and text of reports and notes."""
