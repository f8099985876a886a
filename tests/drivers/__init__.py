"""The tests that run on other host drivers."""
