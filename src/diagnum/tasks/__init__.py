"""The public functions beside `asymptotics`, each in the module of its name."""
