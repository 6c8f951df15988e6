"""Welded specimens: what the reduction and the prediction of a test share."""
