"""The stock's biology: productivity after Ware (1997), natural mortality after Tanasichuk (1999)."""
