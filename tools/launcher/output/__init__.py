"""Tables, numbers and files, as people get them."""
