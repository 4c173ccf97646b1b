"""The public problems: prepare the input, choose a method, check the answer, map it back."""
