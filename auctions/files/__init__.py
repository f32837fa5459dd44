"""Bid and lot files as people save them, and result files for their spreadsheets."""
