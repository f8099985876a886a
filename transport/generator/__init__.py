"""Writes both ends of the pipe from gl.xml and the tables in transport/api/."""
