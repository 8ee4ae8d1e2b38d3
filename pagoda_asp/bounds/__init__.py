"""The lower bounds with filtration, and the three upper bounds."""
