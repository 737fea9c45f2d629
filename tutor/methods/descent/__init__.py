"""Descent methods: x + alpha d, with a direction and a step rule that combine freely."""

METHODS = {
    "steepest-descent": "gradient",
    "gradient-descent": "gradient",
}
