"""What is derived from STFs and runs. A new product is one file here and one line in `registry`."""
