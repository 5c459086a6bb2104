"""Running, storing and spreading runs."""
