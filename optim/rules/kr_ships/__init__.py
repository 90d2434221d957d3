"""The Korean Register's rules of 2025 for steel ships of 24 to 90 m: its Part 10.

`rule_set.KrSmallShips` is one of the steel rule sets. `members` says which clauses hold for which
member, and each other file has those of one chapter or two, written as a `clause.Clause`.
"""
