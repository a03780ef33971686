"""The station decomposition model (SDM; thesis chapter 3): Dantzig-Wolfe decomposition of FAM by groups of spokes.

A column is one way to fly all of a group's flights. The thesis calls it a plan.
"""
