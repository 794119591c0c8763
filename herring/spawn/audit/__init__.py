"""This package audits a survey: it finds the faulty records, and works out the tonnes at stake in each."""
