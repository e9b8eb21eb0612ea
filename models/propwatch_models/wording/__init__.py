"""All the English of the models."""
