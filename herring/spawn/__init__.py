"""The spawn index: from survey records to tonnes of spawners.

Rule numbers in comments and in the audit are those of docs/spawn-index.md.
"""
