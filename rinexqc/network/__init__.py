"""Many stations together: their mix of conventions, and the satellites' biases. Internal."""
