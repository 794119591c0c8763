"""Find data that can be read but are probably not what was meant.

It warns, and changes nothing.
"""
