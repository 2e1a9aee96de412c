"""Results: their fields, and their forms as text, HTML, JSON, pickles and plots."""
