"""The tables. Each function takes tables of results and returns a `Table` of labels."""
