"""How uncertain the index is: sampling error, and sensitivity to each parameter."""
