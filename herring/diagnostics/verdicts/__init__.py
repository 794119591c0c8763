"""Answers for a review: which weights and scenarios can be believed, and what the advice risks."""
