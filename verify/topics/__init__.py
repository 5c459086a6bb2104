"""The claims, a module for each topic. Each module lists its own in `CLAIMS`."""
