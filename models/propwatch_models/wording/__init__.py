"""All the English of the models. It imports no model, so it can only say what it is given."""
