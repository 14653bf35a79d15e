"""The problems of `faultline quiz`."""
