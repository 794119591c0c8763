"""The age-structured model of Schweigert (2004), section 3."""
