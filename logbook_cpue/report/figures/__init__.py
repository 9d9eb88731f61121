"""The figures. Each function takes a view of an index and returns a matplotlib figure."""
