"""This package measures how uncertain the index is, from sampling error and from each parameter."""
