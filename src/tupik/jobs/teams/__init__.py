"""Make fair teams: partition."""
