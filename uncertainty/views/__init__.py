"""Views authorise, validate, call one function and render."""
