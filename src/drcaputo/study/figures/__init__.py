"""The figures. Each function takes tables of results and returns a Matplotlib figure."""
