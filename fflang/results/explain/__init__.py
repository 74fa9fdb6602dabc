"""What the compiler made of a model, as text, JSON and LaTeX."""
