"""Dated series, from tables as people save them."""
