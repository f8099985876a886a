"""A driver that draws nothing, and touches the bytes that a real one would."""
