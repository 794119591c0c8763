"""This package computes the spawn index, which turns survey records of eggs into tonnes of spawners.

`survey` holds the records, `index` computes from them, and `audit`, `intervals` and `parity` examine that.
Rule numbers in comments and in the audit are those of docs/spawn-index.md.
"""
