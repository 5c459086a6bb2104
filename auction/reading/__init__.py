"""Text and files into numbers and laws. Nothing that a user types is executed."""
