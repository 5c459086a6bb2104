"""What a person sees: the command line, the figures and the report."""
