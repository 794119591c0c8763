"""The review report as one HTML page: its building blocks, its sections and its template."""
