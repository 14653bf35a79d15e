"""The way to faultline-sim, the C program that reads traces and plays them through the policies."""
