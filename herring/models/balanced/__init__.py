"""The balanced model: the data set the weights, and M drifts."""
