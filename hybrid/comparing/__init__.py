"""Comparing how well the methods cover a front."""
