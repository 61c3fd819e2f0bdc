"""The second method: asymptotics from the differential equation that the diagonal satisfies."""
