"""What every model returns, and a folder for each model."""
