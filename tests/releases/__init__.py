"""Checks that each release and today's build work with each other."""
