"""The mathematics of the commands beside `asymptotics`."""
