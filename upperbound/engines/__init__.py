"""The engines, which hold the market and play the rounds that a learner asks for."""
