"""One module for each verb of `faultline`. Only cli.py imports them."""
