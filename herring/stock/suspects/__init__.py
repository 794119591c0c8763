"""Data that can be read but are probably not what was meant. These checks warn, and change nothing."""
