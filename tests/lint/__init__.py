"""Tests of what scripts/lint runs."""
