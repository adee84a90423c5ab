"""Writes the tables and figures of docs/findings.md from a working folder's results.

`make findings` runs it. Each table replaces the one under its comment, such as
``<!-- table: photo -->``. The prose is written by hand, and is kept.
"""
