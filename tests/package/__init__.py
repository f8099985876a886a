"""Tests of the installed tree and of the Debian packages."""
