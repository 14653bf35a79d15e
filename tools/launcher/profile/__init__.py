"""`faultline profile`: from the kernel's records of faults to source lines and named data."""
