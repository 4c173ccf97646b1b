"""What reports are made of, and the parts that several share. Nothing here prints."""
