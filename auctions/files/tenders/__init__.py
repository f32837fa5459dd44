"""Tenders in and out: the buyer's workbook, a supplier's, and the award's."""
