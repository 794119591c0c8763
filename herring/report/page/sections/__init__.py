"""The sections of the report. A sentence that states a finding is written only if the tables show it."""
