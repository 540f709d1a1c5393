"""Tables of the GPS satellites' P1-C1 biases, and their file formats. Internal."""
