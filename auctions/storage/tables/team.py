"""Who else has a part in an auction, and who has asked to."""
