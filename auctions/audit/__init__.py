"""The audits that people ask for: of a record, of incentives, and of a result made elsewhere."""
