"""Every reader and writer. This file imports nothing, so that a fit job starts fast."""
