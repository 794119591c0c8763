"""The audit: what SpawnIndex.R does to faulty records, and the tonnes at stake."""
