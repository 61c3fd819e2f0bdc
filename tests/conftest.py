import pytest
from hypothesis import HealthCheck, settings

from diagnum.numbers.precision import working_precision

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def precise():
    """Reference values are computed with more bits than any ball that they are compared with."""
    with working_precision(400):
        yield
