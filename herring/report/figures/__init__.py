"""Each function draws one figure with its caption, or returns None if there is nothing to draw."""
