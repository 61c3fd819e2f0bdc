"""From the differential equation of a diagonal to its asymptotics. docs/singularities.md states the theorems."""
