"""Minimum-cost flows, by a compiled network simplex method."""
