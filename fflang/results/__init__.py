"""Solutions, their verification, and the ways to show and store them."""
