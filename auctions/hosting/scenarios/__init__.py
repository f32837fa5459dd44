"""A hosted tender's scenarios: their rules, their results, and the approval of one."""
