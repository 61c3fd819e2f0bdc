"""The methods that extract exact diagonal coefficients. Each states its cost before it runs."""
