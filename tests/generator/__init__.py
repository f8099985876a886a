"""Tests of transport/generator."""
