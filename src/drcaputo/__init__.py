"""Fractional derivatives, integrals and ODEs in O(n)."""
