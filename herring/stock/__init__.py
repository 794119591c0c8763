"""Read and check a stock's data, from the four input tables or from iSCAM files."""
