"""Show what each of the last year's data did to the harvest."""
