"""The shortest schedule for linked works on renewable resources."""
