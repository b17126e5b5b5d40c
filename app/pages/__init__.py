"""One folder for each page. `show()` in its module `page` draws it."""
