"""The fuzz targets, and the generator of their null driver."""
