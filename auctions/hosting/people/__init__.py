"""Organisers' accounts, and bidders' invitations."""
