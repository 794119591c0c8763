"""Works out a stock's productivity, natural mortality, reference points and status."""
