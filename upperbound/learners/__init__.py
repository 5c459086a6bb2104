"""The learners. `names` lists them."""
