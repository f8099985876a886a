"""Writes both ends of the pipe from gl.xml and transport/api/gles.toml."""
