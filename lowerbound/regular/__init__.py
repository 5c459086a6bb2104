"""Hard markets that meet Assumption 1: 1/F is convex, and each of N values has its own secret."""
