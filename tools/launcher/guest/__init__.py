"""The emulated machine: its disks, one boot of it, and what its kernel reports."""
